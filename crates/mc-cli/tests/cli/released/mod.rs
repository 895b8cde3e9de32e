//! What a script that was written against the release relies on. Anything may be added, and nothing taken away.
//!
//! If one of these fails, so does somebody's script: mend the command, and leave these lists as they are.

mod arguments;
mod exit_codes;
mod headings;
mod reports;

use crate::support::{Desk, ratings};

/// A folder with `table.csv`, which has gaps, and with `ratings.csv` and `test.csv`.
fn desk_with_data() -> Desk {
    let mut table = "a,b,c,d,e\n".to_owned();
    for row in 0..30 {
        let cell = |column: usize| {
            let is_gap = (row + 2 * column).is_multiple_of(11);
            let noise = ((row * row + 7 * column) as f64).sin();
            if is_gap { String::new() } else { format!("{:.2}", ((row + 2) * (column + 1)) as f64 + noise) }
        };
        table += &[0, 1, 2, 3, 4].map(cell).join(",");
        table += "\n";
    }
    let desk = Desk::with("table.csv", table);
    let [train, test] = ratings();
    desk.put("ratings.csv", train);
    desk.put("test.csv", test);
    desk
}
