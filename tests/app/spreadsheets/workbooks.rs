//! `.xlsx` files.

use std::io::Cursor;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A cell is text, or a number if it starts with `#`, or one formatted as a date with `@`.
fn sheet_of(rows: &[&str]) -> String {
    let row = |(line, row): (usize, &&str)| {
        let cell = |(column, text): (char, &str)| match (
            format!("r='{column}{line}'"),
            text.split_at_checked(1),
        ) {
            (_, None) => String::new(),
            (at, Some(("#", number))) => format!("<c {at}><v>{number}</v></c>"),
            (at, Some(("@", number))) => format!("<c {at} s='1'><v>{number}</v></c>"),
            (at, _) => format!("<c {at} t='inlineStr'><is><t>{text}</t></is></c>"),
        };
        format!(
            "<row r='{line}'>{}</row>",
            ('A'..).zip(row.split('|')).map(cell).collect::<String>()
        )
    };
    format!(
        "<worksheet><sheetData>{}</sheetData></worksheet>",
        (1..).zip(rows).map(row).collect::<String>()
    )
}

fn workbook(is_1904: bool, sheets: &[(&str, String)]) -> Vec<u8> {
    let (mut zip, mut listed, mut related) =
        (ZipWriter::new(Cursor::new(Vec::new())), String::new(), String::new());
    let mut add = |path: &str, content: &str| {
        zip.start_file(path, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    for (at, (name, content)) in sheets.iter().enumerate() {
        add(&format!("xl/worksheets/{at}.xml"), content);
        listed += &format!("<sheet name='{name}' sheetId='{at}' r:id='r{at}'/>");
        related += &format!(
            "<Relationship Id='r{at}' Type='{RELATION}/worksheet' Target='worksheets/{at}.xml'/>"
        );
    }
    let main =
        format!("<Relationship Id='r' Type='{RELATION}/officeDocument' Target='xl/workbook.xml'/>");
    add("_rels/.rels", &format!("<Relationships>{main}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{related}</Relationships>"));
    add(
        "xl/styles.xml",
        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>",
    );
    let epoch = format!("<workbookPr date1904='{}'/>", u8::from(is_1904));
    add(
        "xl/workbook.xml",
        &format!("<workbook xmlns:r='{RELATION}'>{epoch}<sheets>{listed}</sheets></workbook>"),
    );
    zip.finish().unwrap().into_inner()
}

#[test]
fn dates_serials_and_numbers_are_read_as_they_were_meant() {
    let company = Company::new();
    for (is_1904, day) in [(false, 47908), (true, 46446)] {
        let sheet = sheet_of(&[
            "Customers",
            "",
            "Login|Name|Mobile|Reseller|Expires|Remark",
            &format!("#1001|Zoë \"Z\",\nMüller|#447700900123|Acme|@{day}.75"),
            &format!("0042|||Acme|#{day}|x"),
            "al|||Acme",
        ]);
        let outcome = import(&company, "subscribers", workbook(is_1904, &[("List", sheet)]), &[]);
        assert!(outcome.code == 0 && !outcome.stderr.contains("missing"), "{outcome:?}");
        assert_eq!(
            subscribers(&company),
            [
                "'0042||||Acme||2031-03-01|true",
                "1001|Zoë \"Z\", Müller||'447700900123|Acme||2031-03-01|true",
                "al||||Acme|||true",
            ]
        );
    }
    let rounded = sheet_of(&["username|reseller", "", "", "#12345678901234500000|Acme"]);
    import(&company, "subscribers", workbook(false, &[("List", rounded)]), &[])
        .fails("line 4, username: A spreadsheet has rounded");
}

#[test]
fn the_sheet_with_accounts_is_found_and_another_can_be_chosen() {
    let company = Company::new();
    let file = workbook(
        false,
        &[
            ("Read me", sheet_of(&["Exported on Monday"])),
            ("Town", sheet_of(&["username|reseller", "al|Acme"])),
            ("Farms", sheet_of(&["reseller|status|username", "Acme|disabled|bo"])),
        ],
    );
    let outcome = import(&company, "subscribers", &file, &["--dry-run"]);
    assert!(
        outcome.stdout.contains("+ al") && outcome.stderr.contains("Only \"Town\""),
        "{outcome:?}"
    );
    assert!(
        import(&company, "subscribers", &file, &["--dry-run", "--sheet", "farms"])
            .stdout
            .contains("+ bo")
    );
    import(&company, "subscribers", &file, &["--sheet", "Farm"]).fails("The nearest is \"Farms\"");

    let form = preview(&company.root, "subscribers", &file).form("Update preview");
    confirm(form.set("sheet", "Farms").submit()).expect(303);
    assert_eq!(subscribers(&company), ["bo||||Acme|||false"]);
}

#[test]
fn a_workbook_that_is_huge_or_damaged_is_refused() {
    let install = Install::with(ACME);
    let far = |cell: &str| {
        format!(
            "<worksheet><sheetData><row><c r='{cell}'><v>1</v></c></row></sheetData></worksheet>"
        )
    };
    let whole = workbook(false, &[("List", sheet_of(&["username", "al"]))]);
    for (file, cause) in [
        (workbook(false, &[("List", " ".repeat(201 << 20))]), "200 MB when unpacked"),
        (workbook(false, &[("List", "<xf/>".repeat(100_000))]), "styles or list of sheets"),
        (workbook(false, &[("List", "<sheet/>".repeat(100_000))]), "styles or list of sheets"),
        (workbook(false, &[("List", format!("<name val='{}'/>", "x".repeat(600)))]), "too large"),
        (workbook(false, &[("List", far("A999999999"))]), "damaged"),
        (workbook(false, &[("List", far("XFD1048576"))]), "no username column"),
        (whole[..whole.len() - 30].into(), "damaged"),
        (b"\xD0\xCF\x11\xE0".into(), "old .xls workbook"),
    ] {
        import(&install, "subscribers", file, &[]).fails(cause);
    }
}
