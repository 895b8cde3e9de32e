//! Where a table starts and ends: headers, notes, comments and padding.

use crate::support::*;

const BODY: &str = "a,1.5,2.25,3.5\nb,1.25,,3.75\nc,1.75,2.5,3.25\nd,1.1,2.1,3.1\ne,1.9,2.9,\n";

#[test]
fn wavelengths_beside_a_word_are_headings() {
    let data = table(fixture("numeric-headings.csv"));
    assert_eq!((shape(&data), &*data.columns().get(1)), ((18, 5), "450"));
    assert_quiet(&data);
    assert_eq!(shape(&table(format!("dose,100,200,500\n{BODY}"))), (5, 3));
    assert_eq!(shape(&table("time,10,20,30\n0.5,1,2,4\n1.5,3,5,4\n2.5,2,1,3\n")), (3, 4));
}

#[test]
fn numbers_that_may_be_headings_get_a_warning_that_either_option_ends() {
    let unlabelled = "1.5,2.25,3.5\n1.25,,3.75\n1.75,2.5,3.25\n1.1,2.1,3.1\n1.9,2.9,\n";
    let ratings = "u1,3,4,3,1,2\nu2,4,4,,2,1\nu3,1,5,3,3,3\nu4,2,2,1,5,\n";
    for text in [
        format!("400,450,500\n{unlabelled}"),
        format!("film,950,17,433\n{BODY}"),
        format!("rater,1,2,3,4,5\n{ratings}"),
    ] {
        let rows = text.lines().count();
        assert_warns(&table(&*text), &["line 1", "--header", "--no-header"]);
        for (header, rows) in [(true, rows - 1), (false, rows)] {
            let data = read_with(&*text, &as_table().with_header(header)).unwrap();
            assert_eq!(shape(&data).0, rows);
            assert_quiet(&data);
        }
    }
}

#[test]
fn a_first_row_like_the_others_is_data() {
    for text in [BODY, "1,2,3\n2,4,\n3,6,9\n4,,12\n5,10,15\n"] {
        let data = table(text);
        assert_eq!(shape(&data), (5, 3));
        assert_quiet(&data);
    }
}

#[test]
fn a_header_of_several_rows_passes_through() {
    for (name, expected) in [("two-row-header.csv", (20, 6)), ("three-row-header.csv", (10, 3))] {
        let text = String::from_utf8(fixture(name)).unwrap();
        for options in [as_table(), as_table().with_header_rows(3)] {
            let data = read_with(&*text, &options).unwrap();
            assert_eq!(shape(&data), expected, "{name}");
            assert!(data.description().contains("header of 3 rows"), "{}", data.description());
            assert!(filled(&data, "out").lines().take(3).eq(text.lines().take(3)));
            assert_quiet(&data);
        }
    }
}

#[test]
fn a_second_row_of_numbers_under_repeated_headings_is_asked_about() {
    let text = format!(",x,x,y\nweek,1,2,1\n{BODY}");
    assert_warns(&table(&*text), &["line 2", "--header-rows 2"]);
    for (rows, expected) in [(1, 6), (2, 5)] {
        let data = read_with(&*text, &as_table().with_header_rows(rows)).unwrap();
        assert_eq!(shape(&data).0, expected);
        assert_quiet(&data);
    }
}

#[test]
fn header_rows_are_counted_after_a_title_but_with_a_row_of_groups() {
    for top in ["Sales\n\nshop,p,q,r\n,kg,kg,kg\n", ",north,,south\nshop,p,q,r\n"] {
        let data = read_with(format!("{top}{BODY}"), &as_table().with_header_rows(2)).unwrap();
        assert_eq!((shape(&data), &*data.columns().get(1)), ((5, 3), "q"), "{top}");
        assert_quiet(&data);
    }
    assert!(refusal(BODY, &as_table().with_header_rows(5)).contains("--header-rows 5"));
    assert!(refusal(BODY, &as_table().with_header_rows(usize::MAX)).contains("--header-rows"));
}

#[test]
fn skipped_lines_may_hold_anything_and_are_kept() {
    let top = "\"an open quote; 1; 2\n\nrig,7,8,9\n";
    let text = format!("{top}shop,p,q,r\n{BODY}");
    let data = read_with(&*text, &as_table().with_skipped_lines(3)).unwrap();
    assert_eq!(shape(&data), (5, 3));
    assert_eq!(filled(&data, "out"), text.replace(",,", ",0.5,").replace(",\n", ",0.5\n"));
    assert!(refusal(BODY, &as_table().with_skipped_lines(usize::MAX)).contains("--skip-lines"));

    let long = "a note; with; semicolons\n".repeat(20_000) + BODY;
    assert_eq!(shape(&read_with(long, &as_table().with_skipped_lines(20_000)).unwrap()), (5, 3));
}

#[test]
fn notes_under_a_table_stay_as_they_are() {
    assert_eq!(shape(&table(fixture("footnotes.csv"))), (12, 3));
    let long_body: String = (0..6000).map(|row| format!("r{row},{},2.5,3\n", row % 7)).collect();
    for (body, rows) in [(BODY, 5), (&long_body, 6000)] {
        for notes in [
            "Source: own survey,,,\n",
            "Source: own survey, 2024\n",
            ",,,\nEurostat,,,\n,,,\n",
            "\n120 rows selected\n",
            "* provisional\n,see page 4,,\n",
            "Total,9,9,9\n,,,\nNote:,all in kg,,\n",
        ] {
            let data = table(format!("shop,p,q,r\n{body}{notes}"));
            assert_eq!(shape(&data), (rows, 3), "{notes}");
            assert!(filled(&data, "out").ends_with(notes) && data.description().contains("notes from line"), "{notes}");
        }
    }
}

#[test]
fn a_last_label_without_values_is_a_row_and_a_cut_line_is_a_fault() {
    assert!(filled(&table(format!("shop,p,q,r\n{BODY}f,,,\n")), "out").ends_with("f,0.5,0.5,0.5\n"));
    for cut in ["f,1.5\n", "\nf,1.5\n", "f\n"] {
        assert!(refusal(format!("shop,p,q,r\n{BODY}{cut}"), &as_table()).contains("fields where the header has 4"));
    }
}

#[test]
fn rows_that_start_with_a_hash_are_data() {
    for name in ["hash-na-first.csv", "hash-ids.csv", "hash-labels.xlsx"] {
        assert_eq!(shape(&table(fixture(name))), (30, 5), "{name}");
    }
    assert_eq!(cells(&table("lot,x,y\n# 1,1,2\n# a remark,,\n# 2,3,\n")), "# 1/x=1 # 1/y=2 # 2/x=3");
}

#[test]
fn a_row_of_numbers_that_is_commented_out_is_counted() {
    let data = table("x,y\n1,2\n# 9,9\n3,4\n5,6\n");
    assert!(shape(&data) == (3, 2) && data.description().contains("a line of comment"));
}

#[test]
fn padding_at_the_end_is_not_filled_and_an_empty_row_within_is() {
    for end in [",\n,\n", ",\nTotal,9\n,\n", ",\nSource: us,\n"] {
        let data = table(format!("x,y\n1,2\n,\n3,4\n5,6\n{end}"));
        assert_eq!(shape(&data), (4, 2));
        assert_eq!(filled(&data, "out"), format!("x,y\n1,2\n0.5,0.5\n3,4\n5,6\n{end}"));
    }
}

#[test]
fn bars_in_the_labels_are_not_the_separator() {
    assert_eq!(shape(&table(fixture("wide-with-bars-in-labels.tsv.gz"))), (120, 100));
    assert_eq!(shape(&table("gene,p,q,r\ngi|11|x,1,2,3\ngi|12|y,4,,6\ngi|13|z,7,8,9\n")), (3, 3));
}

#[test]
fn codes_among_numbers_are_told_to_be_ignored() {
    let message = refusal(fixture("mostly-numeric-codes.csv"), &as_table());
    assert!(message.find("--ignore ticket").unwrap() < message.find("--missing").unwrap(), "{message}");
}

#[test]
fn a_column_that_is_left_out_for_its_unit_is_warned_of() {
    let text = "time,length,grade,x\n1h,40.6 mm,1st,1\n2h,,2nd,2\n4h,38 mm,3rd,4\n";
    let data = table(text);
    assert_warns(&data, &["\"mm\"", "--ignore length"]);
    assert_eq!(data.warnings().len(), 1);
    assert_quiet(&read_with(text, &as_table().with_ignored("length")).unwrap());
}

#[test]
fn one_large_row_under_a_header_is_data() {
    assert_quiet(&table(format!("land,p,q,r\nChina,1400.5,1310.2,1425.7\n{BODY}")));
}

#[test]
fn a_header_that_may_be_data_is_asked_about() {
    for text in ["1726,1778,1829\n494,509,524\n51,52,\n", ",2,3\n2,4,6\n3,6,9\n4,8,\n"] {
        assert_warns(&table(text), &["line 1", "--no-header"]);
        assert_quiet(&read_with(text, &as_table().with_header(true)).unwrap());
    }
    for text in ["2000,2010,2020\n494,509,524\n51,52,\n", "2019,2020\n4,5\n6,7\n", ",0,1\n0,4,6\n1,6,9\n2,8,\n"] {
        assert_quiet(&table(text));
    }
}

#[test]
fn footnotes_of_many_forms_are_not_filled() {
    for notes in [
        "(1) Provisional,,,\n",
        "2) estimated,,,\n",
        "Quelle Destatis,,,\n",
        "n = 20,,,\n",
        "(20 rows)\n",
        "Exported by LabX\n",
        ":,not available\n",
        "\nSource: ONS,2020,,\n",
        ",,,\nSource:,ONS,2021,\nUpdated,2024,,\n",
    ] {
        let data = table(format!("shop,p,q,r\n{BODY}{notes}"));
        assert!(shape(&data) == (5, 3) && filled(&data, "out").ends_with(notes), "{notes}");
        assert_quiet(&data);
    }
}

#[test]
fn a_line_that_may_be_a_row_or_a_note_is_asked_about() {
    for last in ["figures are rounded,,,\n", "\nZimbabwe,,,\n", "*HLA,,,\n", ",,,\nRate,0.19,,\n"] {
        assert_warns(&table(format!("shop,p,q,r\n{BODY}{last}")), &["notes", "NA"]);
    }
}

#[test]
fn names_of_several_words_and_rows_of_marked_gaps_are_rows() {
    for last in ["Saint Vincent and the Grenadines,,,", "Star Wars: A New Hope,,,", "* a starred row,NA,,", "Max,1,2,3"]
    {
        let data = table(format!("shop,p,q,r\n{BODY}{last}\n"));
        assert_eq!(shape(&data), (6, 3), "{last}");
        assert_quiet(&data);
    }
}

#[test]
fn summaries_are_known_by_their_labels_or_their_sums() {
    let body = format!("{BODY}f,1,2,3\n");
    for end in [
        "Total,9,9,9\nAverage,1,2,\n",
        "Mean,1,2,3\nSD,1,,1\n",
        "Total (all),9,9,9\n",
        "All,8.5,11.75,16.6\n",
        ",8.5,11.75,20\n",
    ] {
        let data = table(format!("shop,p,q,r\n{body}{end}"));
        assert!(shape(&data) == (6, 3) && filled(&data, "out").ends_with(end), "{end}");
    }
    for end in ["All,8.5,30,16.6\n", "Mean,1,2,3\ng,4,5,6\n"] {
        assert!(shape(&table(format!("shop,p,q,r\n{body}{end}"))).0 > 6, "{end}");
    }
}

#[test]
fn the_last_of_a_doubling_series_is_no_sum() {
    let lines: String = (0..12).map(|step| format!("{},{}\n", 1 << step, 3 << step)).collect();
    assert_eq!(shape(&table(format!("dose,response\n{lines}"))), (12, 2));
}

#[test]
fn cells_beside_a_table_are_left_alone() {
    let text = "x,y,,,\n1,2,,Rate,0.19\n3,,,Fee,5\n5,6,,,\n";
    assert_eq!(filled(&table(text), "out"), text.replace("3,,", "3,0.5,"));
}

#[test]
fn a_labelled_row_that_is_commented_out_stays_out() {
    assert_eq!(shape(&table(format!("shop,p,q,r\n{BODY}# f,1,2,3\ng,1,2,3\n"))), (6, 3));
}

#[test]
fn a_word_for_labels_marks_the_header_however_like_the_data_its_numbers_are() {
    let body = "s1,2,3,4\ns2,3,,1\ns3,4,2,2\ns4,1,3,2\n";
    assert_eq!(shape(&table(format!("student,1,2,3\n{body}"))), (4, 3));
    assert_warns(&table(format!("pupil,3,1,2\n{body}")), &["--header"]);
}

#[test]
fn the_row_of_distinct_headings_names_the_columns() {
    let data = read_with(format!(",pre,pre,post\nsite,h1,w1,h2\n{BODY}"), &as_table().with_header_rows(2)).unwrap();
    assert!(data.columns().iter().eq(["h1", "w1", "h2"]));
}

#[test]
fn a_first_row_of_marks_is_asked_about_and_one_of_units_is_not() {
    assert_warns(&table(format!("land,p,q,r\nAruba,..,..,..\n{BODY}")), &["--header-rows 1 --missing .."]);
    assert_quiet(&table(format!("land,p,q,r\nunit,%,%,kg\n{BODY}")));
}

#[test]
fn a_long_run_of_comments_does_not_hide_the_separator() {
    assert_eq!(shape(&table("# one of many lines\n".repeat(3000) + "shop,p,q,r\n" + BODY)), (5, 3));
}
