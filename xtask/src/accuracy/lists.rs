//! Lists from ratings and from clicks, beside tuned `implicit` and the most popular columns.

use crate::Result;
use crate::list_sets::{SETS, TOP};
use crate::suite::{Args, header};
use mc_eval::Hits;
use mc_model::{Model, Observed, Settings};

/// The depth of the NDCG.
const FIRST_FEW: usize = 10;

pub(super) fn against_implicit(args: &Args) -> Result<()> {
    header(&["Recall at 20 / NDCG at 10", "For lists", "Tuned ALS", "Most popular", "A plain fit's order"]);
    for set in &SETS {
        let [train, test] = set.pose(args.data()?)?;
        let relevant = test.filter(|_, _, value| value >= set.least_relevant);
        let settings = Settings::new().with_seed(args.seed);
        let runners = [
            lists_of(&Model::fit_with(&train, &settings.clone().for_lists())?),
            set.run_als(None)?.lists,
            most_popular(&train),
            lists_of(&Model::fit_with(&train, &settings)?),
        ];
        println!("| {} | {} |", set.name, runners.map(|lists| score(&lists, &train, &relevant)).join(" | "));
    }
    Ok(())
}

fn lists_of(model: &Model) -> Vec<Vec<usize>> {
    let lists = model.lists(TOP).for_rows(&(0..model.shape().0).collect::<Vec<_>>());
    lists.iter().map(|list| list.iter().map(|&(column, _)| column).collect()).collect()
}

fn most_popular(train: &Observed) -> Vec<Vec<usize>> {
    let mut columns: Vec<usize> = (0..train.shape().1).collect();
    columns.sort_by_key(|&column| std::cmp::Reverse(train.column_len(column)));
    let list = |row| columns.iter().copied().filter(|&column| train.get(row, column).is_none()).take(TOP).collect();
    (0..train.shape().0).map(list).collect()
}

/// The means over the rows that have both entries to fit and relevant ones.
fn score(lists: &[Vec<usize>], train: &Observed, relevant: &Observed) -> String {
    let (mut rows, mut recall, mut ndcg) = (0.0, 0.0, 0.0);
    for (row, list) in lists.iter().enumerate() {
        let wanted: Vec<usize> = relevant.row(row).map(|(column, _)| column).collect();
        if !wanted.is_empty() && !train.row_range(row).is_empty() {
            let hits = Hits::of(list, &wanted);
            rows += 1.0;
            recall += hits.recall(TOP);
            ndcg += hits.ndcg(FIRST_FEW);
        }
    }
    format!("{:.3} / {:.3}", recall / rows, ndcg / rows)
}
