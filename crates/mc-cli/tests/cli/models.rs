//! What a saved model is used for.

use crate::support::{Desk, numbers, ratings, table};
use mc_eval::Synthetic;

#[test]
fn recommend_equals_a_brute_force_ranking() {
    let [train, _] = ratings();
    let desk = Desk::with("in.csv", &train);
    // Bounds that never bind let `predict` give the unclipped scores.
    desk.ok("fit in.csv -o model --min=-1000 --max 1000");
    let pairs = (0..4800).map(|at| format!("u{},f{}", at / 60, at % 60));
    desk.put("query", pairs.filter(|pair| !train.contains(&format!("\n{pair},"))).collect::<Vec<_>>().join("\n"));
    let (all, best) = (desk.ok("predict model query").out, desk.ok("recommend model --top 4").out);
    let of_user = |text: &str, user: usize| -> Vec<(String, f64)> {
        let lines = text.lines().filter_map(|line| line.strip_prefix(&format!("u{user},"))?.split_once(','));
        lines.map(|(film, score)| (film.to_owned(), score.parse().unwrap())).collect()
    };
    for user in 0..80 {
        let mut ranked = of_user(&all, user);
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        assert_eq!(of_user(&best, user), ranked[..4]);
    }
    assert_eq!(of_user(&desk.ok("recommend model --top 1000 --row u7").out, 7).len(), of_user(&all, 7).len());
}

#[test]
fn new_rows_are_filled_with_honest_deviations() {
    for (noise, solver) in [(0.0, "auto"), (0.3, "auto"), (0.3, "variational"), (0.3, "fancl-acc")] {
        let problem = Synthetic::new((500, 16), 2).with_density(1.0).with_noise(noise).generate(3).unwrap();
        let text = table(&mc_eval::split(&problem.observed, 0.25, 3).unwrap().train);
        let lines: Vec<&str> = text.lines().collect();
        let desk = Desk::with("old.csv", lines[..350].join("\n"));
        desk.put("new.csv", lines[350..].join("\n"));
        desk.ok(&format!("complete old.csv --save model --solver {solver}"));
        let fills = numbers(&desk.ok("predict model new.csv --stddev-out spread.csv").out);
        let (given, spreads) = (numbers(&desk.text("new.csv")), numbers(&desk.text("spread.csv")));

        let gaps: Vec<_> = (0..2400).map(|at| (at / 16, at % 16)).filter(|&(i, j)| given[i][j].is_nan()).collect();
        let error = |&(i, j): &(usize, usize)| (fills[i][j] - problem.observed.get(350 + i, j).unwrap()).abs();
        let mean = gaps.iter().map(error).sum::<f64>() / gaps.len() as f64;
        let inside = gaps.iter().filter(|gap| error(gap) <= 1.645 * spreads[gap.0][gap.1]).count() * 100 / gaps.len();
        assert!(mean < 1.1 * noise + 1e-5, "{solver} at noise {noise} is off by {mean}");
        assert!(
            if noise > 0.0 {
                (85..=95).contains(&inside)
            } else {
                spreads.concat().iter().all(|&spread| spread < 1e-4)
            },
            "{solver}: {inside}%"
        );
    }
}

#[test]
fn inspect_tells_of_data_and_of_models() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    let of_data = desk.ok("inspect in.csv").out;
    assert!(of_data.contains("80 rows and 60 columns") && of_data.contains("enough values"), "{of_data}");
    desk.ok("fit in.csv -o model");
    assert!(desk.ok("inspect model").out.contains("80 rows and 60 columns"));
}

#[test]
fn each_command_has_an_example_and_a_completion() {
    let desk = Desk::new();
    let script = desk.ok("completions bash").out;
    for command in ["complete", "fit", "predict", "recommend", "similar", "inpaint", "separate", "inspect"] {
        assert!(
            desk.ok(&format!("{command} --help")).out.contains(&format!("  matcomp {command} "))
                && script.contains(command)
        );
    }
}
