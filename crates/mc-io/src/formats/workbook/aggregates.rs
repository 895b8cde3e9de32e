//! Telling a formula that sums up the column that it stands in.

use super::area::{Area, Place};

/// The functions that make one number of many. A variant such as `STDEV.S` counts by the part before its point.
const FUNCTIONS: &str = "SUM SUMIF SUMIFS SUMPRODUCT SUMSQ SUBTOTAL AGGREGATE PRODUCT AVERAGE AVERAGEA AVERAGEIF \
    AVERAGEIFS GEOMEAN HARMEAN TRIMMEAN MEDIAN MODE MIN MINA MINIFS MAX MAXA MAXIFS LARGE SMALL QUARTILE PERCENTILE \
    COUNT COUNTA COUNTBLANK COUNTIF COUNTIFS STDEV STDEVA STDEVP VAR VARA VARP AVEDEV SKEW KURT";

/// Whether the formula of the cell at `place` aggregates other rows of that cell's column.
pub(super) fn sums_up_its_column(formula: &str, place: Place) -> bool {
    // A table's row of totals names its column, as in `SUBTOTAL(109,Sales[Price])`.
    let is_of_one_row = formula.contains('@') || formula.contains("#This Row");
    if formula.starts_with("SUBTOTAL(") && formula.contains('[') && !is_of_one_row {
        return true;
    }
    // A sheet's name stays joined to its range, which is then no range of this sheet.
    let words = || formula.split(|letter: char| !letter.is_alphanumeric() && !"$:!._".contains(letter));
    let is_own_column = |area: Area| {
        area.columns == (place.column..place.column + 1) && area.rows.len() > 1 && !area.rows.contains(&place.row)
    };
    words().filter(|word| word.contains(':')).filter_map(Area::named).any(is_own_column) && words().any(aggregates)
}

fn aggregates(function: &str) -> bool {
    let name = function.trim_start_matches("_xlfn.").split('.').next().unwrap_or_default();
    FUNCTIONS.split_whitespace().any(|listed| listed.eq_ignore_ascii_case(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    const B22: Place = Place { row: 21, column: 1 };

    #[test]
    fn an_aggregate_of_the_column_above_is_told() {
        for formula in ["SUM(B2:B21)", "ROUND(AVERAGE(B$2:B$21),1)", "_xlfn.STDEV.S(B2:B20)", "SUBTOTAL(109,T[a])"] {
            assert!(sums_up_its_column(formula, B22), "{formula}");
        }
    }

    #[test]
    fn other_formulas_are_not() {
        for formula in ["B21+1", "SUM(C22:E22)", "SUM(A$2:A22)", "SUM(Data!B2:B21)", "INDEX(B2:B21,3)", "SUM(T[@a])"] {
            assert!(!sums_up_its_column(formula, B22), "{formula}");
        }
    }
}
