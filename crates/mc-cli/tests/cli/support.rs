use std::fs;
use std::process::Command;
use tempfile::TempDir;

/// A folder to run in.
pub(crate) struct Desk(TempDir);

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.put(name, contents);
        desk
    }

    pub(crate) fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn put(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub(crate) fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.bytes(name)).unwrap()
    }

    pub(crate) fn file_count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_matcomp"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    /// Runs a line of `sh`, in which `matcomp` is the program under test.
    #[cfg(unix)]
    pub(crate) fn shell(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(self.0.path()).env("MATCOMP", env!("CARGO_BIN_EXE_matcomp"));
        command.args(["-c", &line.replace("matcomp", "\"$MATCOMP\"")]);
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { code: output.status.code(), out, err }
    }

    pub(crate) fn ok(&self, arguments: &str) -> Outcome {
        let outcome = self.run(arguments);
        assert_eq!(outcome.code, Some(0), "{arguments}: {}", outcome.err);
        outcome
    }

    /// Checks the exit code, and that the message has each of `parts`.
    pub(crate) fn fails(&self, arguments: &str, code: i32, parts: &[&str]) {
        let outcome = self.run(arguments);
        assert!(
            outcome.code == Some(code) && parts.iter().all(|part| outcome.err.contains(part)),
            "{arguments}: {outcome:?}"
        );
    }
}

pub(crate) fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("{}/../../samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A small table with two gaps.
pub(crate) const SMALL_TABLE: &str = "a,b,c\n1,2,3\n2,4,\n3,6,9\n4,,12\n5,10,15\n6,12,18\n";

/// A desk with a table `in.csv`, a picture `in.png`, its `mask.png`, and a folder of six `frames`.
pub(crate) fn desk_with_inputs() -> Desk {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    let picture = image::GrayImage::from_fn(16, 12, |x, y| image::Luma([(40 + 5 * x + 3 * y) as u8]));
    picture.save(desk.path("in.png")).unwrap();
    let mask = image::GrayImage::from_fn(16, 12, |x, y| image::Luma([if (x, y) == (5, 5) { 255 } else { 0 }]));
    mask.save(desk.path("mask.png")).unwrap();
    fs::create_dir(desk.path("frames")).unwrap();
    for frame in 1..=6 {
        picture.save(desk.path(&format!("frames/{frame}.png"))).unwrap();
    }
    desk
}

/// The cells of comma-separated lines. What is not a number is NaN.
pub(crate) fn numbers(text: &str) -> Vec<Vec<f64>> {
    text.lines().map(|line| line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()).collect()
}

/// Training and test ratings, as lines of `user,film,stars`.
pub(crate) fn ratings() -> [String; 2] {
    let observed = mc_eval::Synthetic::new((80, 60), 2).with_density(0.4).with_noise(0.2).generate(1).unwrap().observed;
    let split = mc_eval::split(&observed, 0.1, 1).unwrap();
    let line = |(row, column, value): (usize, usize, f64)| {
        format!("u{row},f{column},{}\n", (3.0 + value).round().clamp(1.0, 5.0))
    };
    [split.train, split.test].map(|part| "user,film,stars\n".to_owned() + &part.iter().map(line).collect::<String>())
}

/// A table without labels.
pub(crate) fn table(observed: &mc_model::Observed) -> String {
    let cell = |row, column| observed.get(row, column).map_or("NA".into(), |value| format!("{value:?}"));
    let line = |row| (0..observed.shape().1).map(|column| cell(row, column)).collect::<Vec<_>>().join(",") + "\n";
    (0..observed.shape().0).map(line).collect()
}

/// A made-up wobble between -1 and 1, which follows no order of the rows.
pub(crate) fn wobble(row: usize, column: usize) -> f64 {
    ((row * row * 7 + 13 * row * column + column) as f64).sin()
}

/// The kind of animal in a row of [`animals`]: 0 or 1.
pub(crate) fn kind_of(row: usize) -> usize {
    usize::from(wobble(row, 9) > 0.0)
}

/// 60 rows of `kind,grams,length,days`, whose two kinds have these labels as they are to be typed. The first kind
/// weighs about 20 whole grams and the second about 300. Lengths have one decimal, and days are 1, 3, 7 or 28.
/// Rows 4, 14 and so on, counted from 0, have `gap` for their kind, and each column of numbers has six empty cells.
pub(crate) fn animals_labelled(labels: [&str; 2], gap: &str) -> String {
    let mut text = "kind,grams,length,days\n".to_owned();
    for row in 0..60 {
        let kind = kind_of(row);
        let mut cells = [
            labels[kind].to_owned(),
            format!("{:.0}", [20.0, 300.0][kind] + 9.0 * wobble(row, 1)),
            format!("{:.1}", [8.0, 24.0][kind] + 2.0 * wobble(row, 2)),
            ["1", "3", "7", "28"][(2.0 * wobble(row, 3) + 2.0) as usize % 4].to_owned(),
        ];
        match row % 10 {
            4 => cells[0] = gap.to_owned(),
            5..=7 => cells[row % 10 - 4].clear(),
            _ => {}
        }
        text += &(cells.join(",") + "\n");
    }
    text
}

/// The same with mice and rats.
pub(crate) fn animals() -> String {
    animals_labelled(["mouse", "rat"], "")
}

/// Three smooth curves over 120 rows, with a gap in one row of four.
pub(crate) fn series() -> String {
    let mut text = "a,b,c\n".to_owned();
    for row in 0..120 {
        let cell = |column: usize| {
            let value = (row as f64 / (5 + 3 * column) as f64).sin() + 0.02 * wobble(row, column);
            if row % 12 == 4 * column + 1 { String::new() } else { format!("{value:.3}") }
        };
        text += &([0, 1, 2].map(cell).join(",") + "\n");
    }
    text
}

/// One field of each comma-separated line after the header.
pub(crate) fn column(text: &str, field: usize) -> Vec<&str> {
    text.lines().skip(1).map(|line| line.split(',').nth(field).unwrap()).collect()
}

/// Checks that text has each of `parts`.
#[track_caller]
pub(crate) fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text}");
    }
}

/// Clicks of 60 users, as lines of `user,item`. Even users take from `tea0` to `tea14`, and odd ones from `saw0` to
/// `saw14`, each about half. Nearly all of them take `bag` too.
pub(crate) fn clicks() -> String {
    let mut text = "user,item\n".to_owned();
    for user in 0..60 {
        let shelf = ["tea", "saw"][user % 2];
        for item in (0..15).filter(|&item| wobble(user, item) > 0.0) {
            text += &format!("u{user},{shelf}{item}\n");
        }
        if user % 10 != 9 {
            text += &format!("u{user},bag\n");
        }
    }
    text
}

/// A desk with those clicks as `in.csv`, and a ranker of them as `model`.
pub(crate) fn desk_with_ranker() -> Desk {
    let desk = Desk::with("in.csv", clicks());
    desk.ok("fit in.csv -o model");
    desk
}
