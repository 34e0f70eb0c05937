//! Tests of CSV parsing, cell escaping and spreadsheet dates.

use chrono::{Datelike, NaiveDate};
use proptest::prelude::*;

use super::DateOrder::*;
use super::*;
use crate::domain::text_file;

fn table(text: &str) -> Option<Table> {
    Table::find(text.into(), None, |cells| {
        cells.iter().filter(|it| it.starts_with("column")).count()
    })
}

/// Formats each row as its line number and its cells, or the start of its error message.
fn rows(text: &str) -> Vec<String> {
    let show = |Row { line, cells }| match cells {
        Ok(cells) => format!("{line} {}", cells.join("|")),
        Err(problem) => format!("{line} {problem:.21}"),
    };
    table(text).unwrap().rows().map(show).collect()
}

#[test]
fn rows_keep_the_line_on_which_they_start() {
    let text = "Staff, May\n\ncolumn1;column2;\n\n\na;\"b\nc\";\n;;\ncolumn1;column2\n d ; e\n\n";
    assert_eq!(rows(text), ["6 a|b\nc", "10 d|e"]);
}

#[test]
fn spaces_around_quotation_marks_are_no_part_of_a_cell() {
    let text = "column1, column2\n \"a\" , \"b, \"\"c\"\"\"\n5\" disk, \"d, e\"";
    assert_eq!(rows(text), ["2 a|b, \"c\"", "3 5\" disk|d, e"]);
}

#[test]
fn a_declared_separator_is_believed() {
    assert_eq!(rows("sep=:\ncolumn1:column2\na,b:c"), ["3 a,b|c"]);
}

#[test]
fn a_row_that_cannot_be_trusted_is_a_problem() {
    let header = "column1,column2\n";
    assert_eq!(rows(&format!("{header}a,b,c\nd,e")), ["2 This row has 3 cells,", "3 d|e"]);
    assert_eq!(rows(&format!("{header}a,\nTotal: 1")), ["2 a|", "3 This line is one cell"]);
    assert_eq!(rows(&format!("{header}a,\"b\nc,d\n")), ["2 A quotation mark is n"]);
    assert_eq!(rows(&format!("{header}{}\na,b", ",".repeat(1 << 21))), ["2 This row is longer th"]);
}

#[test]
fn the_guard_marks_formulas_and_fragile_numbers_alone() {
    for (text, guarded) in [
        ("=1+1", "'=1+1"),
        ("+44 20", "'+44 20"),
        ("'@x", "''@x"),
        ("a;=1+1", "a;'=1+1"),
        ("0712", "'0712"),
        ("447700900123", "'447700900123"),
        ("'tis a-b", "'tis a-b"),
        ("1200", "1200"),
    ] {
        assert_eq!(cell::guard(text), guarded);
    }
    assert_eq!(cell::unguard("=\"007\""), "007");
}

#[test]
fn these_are_all_the_first_of_march() {
    for spelling in [
        "2031-03-01",
        "2031/3/1",
        "2031.03.01",
        "20310301",
        "2031-03-01 00:00:00",
        "2031-03-01T23:59:59+02:00",
        "1 March 2031",
        "01-Mar-31",
        "Mar 1, 2031 12:00 AM",
        "Saturday, March 1st, 2031",
    ] {
        let day = Days::parse(spelling).unwrap().certain();
        assert_eq!(day, NaiveDate::from_ymd_opt(2031, 3, 1), "{spelling}");
    }
    for bad in ["2031-02-30", "13/13/2031", "47908", "soon", "1/2", "1/2/3/2031", "1/2/2031 99:00"]
    {
        assert!(Days::parse(bad).is_err(), "{bad}");
    }
}

#[test]
fn only_a_day_past_the_twelfth_with_a_whole_year_proves_an_order() {
    let proof = |cell| Days::parse(cell).unwrap().proves();
    assert_eq!((proof("13.01.2031"), proof("1/13/2031")), (Some(DayFirst), Some(MonthFirst)));
    assert_eq!((proof("01/02/2031"), proof("31-03-01")), (None, None));
}

proptest! {
    #[test]
    fn no_bytes_make_a_reader_panic(
        bytes in prop_oneof![
            any::<Vec<u8>>(),
            "(sep=|column|[,;\t\"\r\n é0-9:/T'=-]|Mar){0,40}".prop_map(String::into_bytes),
        ]
    ) {
        let text = text_file::decode(&bytes).or(text_file::decode_as(encoding_rs::WINDOWS_1252, &bytes));
        let text = text.unwrap_or_default().replace('\0', "");
        let _ = (Days::parse(&text), cell::unguard(&text), words::is_active(&text, true));
        let lines: Vec<usize> = table(&text).iter().flat_map(Table::rows).map(|it| it.line).collect();
        prop_assert!(lines.is_sorted_by(|one, next| one < next));
        prop_assert!(lines.last().is_none_or(|&last| last <= text.lines().count()));
    }

    #[test]
    fn a_written_table_reads_back(
        written in prop::collection::vec(["x[,;\t|\"\n é]{0,5}x", "(y[,; \"\n]{0,5}y)?"], 0..6),
        separator in prop::sample::select(&b",;\t|"[..]),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        writer.write_record(["column1", "column2"]).unwrap();
        written.iter().for_each(|row| writer.write_record(row).unwrap());
        let table = table(&String::from_utf8(writer.into_inner().unwrap()).unwrap()).unwrap();
        let read: Vec<Vec<String>> = table.rows().map(|row| row.cells.unwrap()).collect();
        prop_assert_eq!(read, written);
    }

    #[test]
    fn guarded_text_is_no_formula_and_reads_back(text in "[=+@;'\" \t\n0a＝-]{0,8}|[0-9']{0,14}") {
        let guarded = cell::guard(&text);
        for piece in guarded.split([';', '\t', '\n']) {
            let start = piece.trim_start_matches([' ', '"']);
            prop_assert!(!start.starts_with(['=', '+', '-', '@', '＝']), "{guarded:?}");
        }
        prop_assert_eq!(cell::unguard(&guarded), text);
    }

    #[test]
    fn a_date_reads_back_in_its_order_and_is_never_taken_for_another(days in 0..36_500u64) {
        let day = NaiveDate::from_ymd_opt(2000, 1, 1).unwrap() + chrono::Days::new(days);
        for (format, order) in [
            ("%d/%m/%Y", DayFirst),
            ("%-d.%-m.%y", DayFirst),
            ("%-m/%-d/%Y %H:%M", MonthFirst),
            ("%d-%b-%y", MonthFirst),
            ("%B %-d, %Y", DayFirst),
        ] {
            let read = Days::parse(&day.and_hms_opt(0, 0, 0).unwrap().format(format).to_string());
            let read = read.unwrap();
            prop_assert_eq!(read.in_order(order), Some(day));
            prop_assert!(read.certain().is_none_or(|it| it == day));
            prop_assert!(read.proves().is_none_or(|it| it == order && day.day() > 12));
        }
    }
}
