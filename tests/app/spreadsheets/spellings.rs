//! A file as people really save it gives the same result as a clean one.

use super::*;

const CLEAN: &str = "username,full_name,phone,reseller,service,paid_until,active
zoë,Zoë Müller,+49 30 1234,Acme,Fibre,2031-03-01,true
rené,René d’Arc,0712345,Acme,,2031-12-25,false
";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_the_rows_means_the_same() {
    let company = Company::new();
    company.load("subscribers", CLEAN);
    let stored = exported(&company.root, "/subscribers/export");
    assert_eq!(
        stored[0],
        ["rené", "René d’Arc", "", "'0712345", "Acme", "", "2031-12-25", "false"]
    );

    let dated = |one, other| CLEAN.replace("2031-03-01", one).replace("2031-12-25", other);
    let texts = [
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n,,,\n"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Customers, by name\nLogin\n\n{}", CLEAN.replace(',', ";")),
        CLEAN
            .replace("username,full_name", " User Name ,FULL-NAME")
            .replace("paid_until", "Paid until"),
        CLEAN.replace("true", "Yes").replace("false", "NO"),
        CLEAN.replace("true", "1").replace("false", "0"),
        CLEAN.replace("0712345", "\"=\"\"0712345\"\"\""),
        dated("01.03.2031", "25.12.2031"),
        dated("3/1/2031 0:00", "12/25/2031 0:00"),
        dated("01-Mar-31", "\"December 25, 2031\""),
    ];
    let encoded = [
        utf16(&format!("\u{FEFF}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let outcome = import(&company, "subscribers", &file, &["--dry-run"]);
        let shown = String::from_utf8_lossy(&file);
        assert_eq!(outcome.stdout, "2 unchanged\n0 to add, 0 to change\n", "{shown}{outcome:?}");
        assert!(!outcome.stderr.contains("ignored"), "{shown}{outcome:?}");
    }
}

#[test]
fn what_is_assumed_or_left_out_is_said() {
    let file = b"username,reseller,paid_until,notes\nzo\xEB,Acme,25/12/2031,x\nal,Acme";
    let outcome =
        import(&Install::with(ACME), "subscribers", file, &[]).ends("2 to add, 0 to change");
    for said in ["Windows-1252. If \"zoë\"", "ignored: \"notes\"", "day-first", "first on line 3"]
    {
        assert!(outcome.stderr.contains(said), "{said}: {outcome:?}");
    }
}

#[test]
fn what_cannot_be_read_rightly_is_refused_with_advice() {
    let install = Install::with(ACME);
    let cases: [(&[u8], &str); 9] = [
        (b"", "The file is empty"),
        (b"PK\x03\x04rest", "Save the sheet as CSV"),
        (b"username\n\xC8\xE2\xE0\xED", "add --encoding"),
        (b"zoe,Acme\nal,Acme", "There is no username column"),
        (b"username,emial\nzoe,", "The nearest is \"email\""),
        (b"username,Email,e-mail\nzoe,,", "email is there twice"),
        (b"username,reseller,notes\nzoe,Acme,\"x\nal,Acme,y", "line 2: A quotation mark"),
        (
            b"username,reseller,phone\nzoe,Acme,4.4771E+11",
            "line 2, phone: A spreadsheet has rounded",
        ),
        (b"username,paid_until\nzoe,13/01/2031\nal,01/13/2031", "line 3, paid_until"),
    ];
    for (file, advice) in cases {
        import(&install, "subscribers", file, &[]).fails(advice);
    }
}

#[test]
fn a_date_that_could_be_two_days_is_asked_about() {
    let company = Company::new();
    let rows = "username,reseller,paid_until\nzoe,Acme,03/03/2031\nal,Acme,01/02/2031";
    let paid_until = || exported(&company.root, "/subscribers/export").remove(0).remove(6);
    import(&company, "subscribers", rows, &[])
        .fails("line 3, paid_until")
        .fails("--dates day-first");
    import(&company, "subscribers", rows, &["--dates", "month-first"])
        .ends("2 to add, 0 to change");
    assert_eq!(paid_until(), "2031-01-02");

    let question = preview(&company.root, "subscribers", rows).shows("1 February 2031");
    assert_eq!(question.attributes("input[checked]", "value"), [""; 0]);
    let unanswered = question.form("Preview").submit().shows("Which comes first");
    confirm(unanswered.form("Preview").set("dates", "day-first").submit()).expect(303);
    assert_eq!(paid_until(), "2031-02-01");

    let short_year = "username,paid_until\nzoe,25/12/2031\nal,31-03-01";
    import(&company, "subscribers", short_year, &[]).fails("line 3, paid_until").fails("--dates");
}

#[test]
fn policy_files_and_manifests_may_have_marks_utf16_and_crlf() {
    let company = Company::new();
    let token = company.ok(&["token", "create", "root", "--name", "script"]);
    let api = company.visitor().with_header("authorization", &format!("Bearer {}", token.trim()));
    let savers: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
    ];
    for (index, saved) in savers.into_iter().enumerate() {
        let toml = |id: &str| saved(&format!("[[apps]]\r\nid = '{id}'\r\nname = 'Café {id}'\r\n"));
        let ids = ["command", "page", "api"].map(|route| format!("{route}{index}"));
        company.ok(&["apply", &company.file("app.toml", toml(&ids[0]))]);
        let form = company.root.open("/catalog/upload").form("Preview");
        form.submit_with_file("file", "app.toml", &toml(&ids[1])).confirm().expect(303);
        let json = saved(&format!("{{\r\n\"name\": \"Café {}\"\r\n}}\r\n", ids[2]));
        api.send("PUT", &format!("/api/v1/apps/{}", ids[2]), "application/json", json).expect(200);
        let policy = company.export();
        assert!(ids.iter().all(|id| policy.contains(&format!("\"Café {id}\""))), "{policy}");
    }
}
