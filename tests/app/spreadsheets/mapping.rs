//! Other panels' exports: their headings, words, encodings and service names.

use super::*;

const AT_ACME: [&str; 2] = ["--set", "reseller=Acme"];

#[test]
fn usual_headings_are_guessed_and_every_other_column_is_listed() {
    let company = Company::new();
    let rows = "User,firstname,lastname,homephone,MobilePhone,Package,Expiration,Status,state,a,b,c,d,e,f,g,h\n\
        lea,Lea,\"van\tder\nBerg\",,+12025550101,Fibre,2031-03-01,Active,Ohio,1,1,1,1,1,1,1,1\n\
        max,Max,,,,,0000-00-00 00:00:00,Suspended,Utah,,,,,,,,\n\
        ned,NULL,NULL,,,NULL,NULL,Sim,,,,,,,,,";
    let outcome = import(&company, "subscribers", rows, &AT_ACME).ends("3 to add, 0 to change");
    assert_eq!(
        subscribers(&company),
        [
            "lea|Lea van der Berg||'+12025550101|Acme|Fibre|2031-03-01|true",
            "max|Max|||Acme|||false",
            "ned||||Acme|||true",
        ]
    );
    for said in
        ["ignored: \"homephone\", \"state\", \"a\"", "\"h\".", "empty in 5 cells, first on line 4"]
    {
        assert!(outcome.stderr.contains(said), "{said}: {outcome:?}");
    }
}

#[test]
fn a_directory_and_a_routers_secrets_need_no_map() {
    let company = Company::new();
    let people = "First Name [Required],Last Name [Required],Email Address [Required],userType,Status [READ ONLY]\n\
        Ida,Roos,ida@example.com,Member,Active\nJon,Vik,jon@example.com,Member,Suspended";
    import(&company, "users", people, &["--set", "type=support"]).ends("2 to add, 0 to change");
    let rows = exported(&company.root, "/users/export?q=example.com");
    let rows: Vec<String> =
        rows.iter().map(|it| [&*it[0], &it[1], &it[2], &it[3], &it[6]].join("|")).collect();
    assert_eq!(
        rows,
        [
            "ida@example.com|Ida Roos|ida@example.com|support|true",
            "jon@example.com|Jon Vik|jon@example.com|support|false",
        ]
    );

    let secrets = "name,password,profile,disabled\npp-1,x,Fibre,no\npp-2,x,Fibre,yes";
    import(&company, "subscribers", secrets, &AT_ACME).ends("2 to add, 0 to change");
    assert_eq!(subscribers(&company), ["pp-1||||Acme|Fibre||true", "pp-2||||Acme|Fibre||false"]);
}

#[test]
fn a_status_an_expiry_or_a_plan_is_never_dropped_without_a_choice() {
    let company = Company::new();
    for (heading, cell, ours) in [
        ("Line status", "0", "active"),
        ("Zustand", "gesperrt", "active"),
        ("Contract end date", "2031-03-01", "paid_until"),
        ("Speed plan", "Fibre", "service"),
        ("Suspendido", "No", "inactive"),
        ("Is deactivated", "1", "inactive"),
        ("Banned", "yes", "inactive"),
        ("Habilitado", "Sí", "active"),
        ("Account active", "no", "active"),
        ("Ends", "2081-03-01", "paid_until"),
        ("end-time", "2021-03-01", "paid_until"),
        ("Subscription", "Fibre", "service"),
    ] {
        let rows = format!("username,reseller,{heading}\nzoe,Acme,{cell}");
        import(&company, "subscribers", &rows, &[]).fails(&format!("--map \"{heading}={ours}\""));
        for choice in [ours, ""] {
            let flags = ["--dry-run", "--map", &format!("{heading}={choice}")];
            import(&company, "subscribers", &rows, &flags).ends("1 to add, 0 to change");
        }
    }
    let filled = "username,reseller,active,status\nzoe,Acme,no,active";
    assert!(import(&company, "subscribers", filled, &[]).stderr.contains("ignored: \"status\""));
    assert_eq!(subscribers(&company), ["zoe||||Acme|||false"]);

    for (flags, cause) in [
        (["--map", "stauts=active"], "The nearest is \"status\""),
        (["--map", "status=aktive"], "The nearest is \"active\""),
        (["--map", "status"], "THEIRS=OURS"),
        (["--set", "active=maybe"], "default for active"),
        (["--set", "network_password=x"], "no default"),
    ] {
        import(&company, "subscribers", filled, &flags).fails(cause);
    }
}

#[test]
fn defaults_and_guessed_columns_take_nothing_from_an_existing_account() {
    let company = Company::new();
    company
        .load("subscribers", "username,reseller,phone,paid_until\nal,Bolt,+12025550101,2031-03-01");
    let flags = [&AT_ACME[..], &["--set", "service=Fibre"]].concat();
    import(
        &company,
        "subscribers",
        "username,reseller,tel,expiry\nal,,,\nbo,,,\ncy,Bolt,,2031-05-01\ndi,,1,",
        &flags,
    )
    .ends("3 to add, 0 to change");
    assert_eq!(
        subscribers(&company)[..3],
        [
            "al|||'+12025550101|Bolt||2031-03-01|true",
            "bo||||Acme|Fibre||true",
            "cy||||Bolt|Fibre|2031-05-01|true",
        ]
    );
}

#[test]
fn the_preview_takes_choices_and_confirms_only_those_that_it_showed() {
    let company = Company::new();
    let rows = "Kunde,Line status,Ort\nlea,disabled,Ulm\nmax,active,Hof";
    let asked = preview(&company.root, "subscribers", rows).expect(422).hides("Confirm");
    let asked = asked.shows("no username column").shows("looks like a status").shows("Ulm");
    let chosen =
        asked.form("Update preview").set("column.0", "username").set("default.reseller", "Acme");
    let open = chosen.submit().expect(422).shows("each marked column");
    let shown =
        open.form("Update preview").set("column.1", "active").submit().shows("ignored: \"Ort\"");

    let changed = shown.form("Confirm and import").set("column.2", "address");
    let again = company.refuses(200, || changed.submit()).shows("Your choices have changed");
    confirm(again).follow().shows("2 added");
    assert_eq!(subscribers(&company), ["lea||||Acme|||false", "max||||Acme|||true"]);
    assert_eq!(company.fact(&company.root.path_of("/subscribers", "lea"), "Address"), "Ulm");
}

#[test]
fn unknown_services_are_mapped_or_created_with_the_import() {
    let company = Company::new();
    let rows =
        "username,reseller,plan,expiry\nal,Acme,10M,\nbo,Acme,Gold,01/02/2031\ncy,Acme,trial,";
    let asked =
        preview(&company.sign_in("ada"), "subscribers", rows).expect(422).shows("not known here");
    let form =
        asked.form("Update preview").set("service.0", "use Fibre").set("service.1", "create");
    let dates = form.set("service.2", "use ").submit().shows("Which comes first");
    let priceless =
        dates.form("Preview").set("dates", "day-first").submit().expect(422).shows("price of Gold");
    let shown = company
        .refuses(200, || priceless.form("Update preview").set("service.1.price", "25").submit());
    confirm(shown).follow().shows("3 added");
    assert_eq!(
        subscribers(&company),
        ["al||||Acme|Fibre||true", "bo||||Acme|Gold|2031-02-01|true", "cy||||Acme|||true"]
    );
    company.sign_in("ada").open("/services").shows("25.00");

    let asked = preview(&company.sign_in("zenith"), "subscribers", "username,plan\ndi,Gold")
        .hides("A new service");
    assert_eq!(asked.texts("[name='service.0'] optgroup option"), ["Fibre"]);
    let forged = asked.form("Update preview").set("service.0", "create");
    company.refuses(403, || {
        forged.forge("service.0.price", "0").forge("service.0.months", "1").submit()
    });
}

#[test]
fn a_code_page_that_is_in_doubt_is_asked_about() {
    let company = Company::new();
    let rows = "username;name;reseller;password\nm1;Gül Öz;Acme;çok-gizli\nm2;Ayşe Yılmaz;Acme;x";
    let file = encoding_rs::WINDOWS_1254.encode(rows).0;
    let outcome = import(&company, "subscribers", &file, &[])
        .fails("--encoding")
        .fails("Gül Öz")
        .fails("lmaz");
    assert!(!outcome.stderr.contains("gizli"));
    import(&company, "subscribers", &file, &["--encoding", "cp1254", "--dry-run"])
        .ends("2 to add, 0 to change");

    let asked =
        preview(&company.root, "subscribers", &file).expect(422).hides("Confirm").hides("gizli");
    let asked = asked.shows("Ayşe Yılmaz").shows("Ayþe Yýlmaz");
    let unanswered = asked.form("Update preview").submit().expect(422);
    confirm(unanswered.form("Update preview").set("encoding", "windows-1254").submit()).expect(303);
    assert_eq!(subscribers(&company)[1], "m2|Ayşe Yılmaz|||Acme|||true");
}

#[test]
fn an_empty_column_of_ours_or_an_odd_value_hides_no_status() {
    let install = Install::with(ACME);
    for (rows, flag) in [
        ("username,active,status\nal,,disabled", "status=active"),
        ("username,paid_until,expiration\nal,,2031-03-01", "expiration=paid_until"),
        ("username,state\nal,active\nbo,lead\ncy,blocked", "state=active"),
        ("username,groupname\nal,daloRADIUS-Disabled-Users", "groupname=service"),
    ] {
        import(&install, "subscribers", rows, &AT_ACME).fails(flag);
    }
    let harmless =
        "username,Last active,Speed,Comment,Estado\nal,2021-03-01,512,mar/01/2081 10:00:00,SP";
    import(&install, "subscribers", harmless, &AT_ACME).ends("1 to add, 0 to change");
}

#[test]
fn more_layouts_are_guessed_rightly() {
    let company = Company::new();
    for rows in [
        "username,Block credential\na1,True",
        "username,userAccountControl\na2,514",
        "Login;Nome;SN;Estado;Situação\na3;Ana Reis;ZTEGC1234567;SP;S",
        "username,Name,Surname\na4,Ana,Reis",
        "username;Name;Vorname\na5;Müller;Jan",
        "name,password,profile,email\na6,x,Fibre,a6@example.com",
        "name,service,password,profile\na7,pppoe,x,Fibre",
    ] {
        let outcome = import(&company, "subscribers", rows, &AT_ACME).ends("1 to add, 0 to change");
        assert!(outcome.stderr.contains(" is read as "), "{outcome:?}");
    }
    assert_eq!(
        subscribers(&company),
        [
            "a1||||Acme|||false",
            "a2||||Acme|||false",
            "a3|Ana Reis|||Acme|||true",
            "a4|Ana Reis|||Acme|||true",
            "a5|Jan Müller|||Acme|||true",
            "a6||a6@example.com||Acme|Fibre||true",
            "a7||||Acme|Fibre||true",
        ]
    );
}

#[test]
fn no_row_passes_for_the_header_and_no_footer_or_error_for_a_value() {
    let install = Install::with(ACME);
    let flags = [&AT_ACME[..], &["--dry-run"]].concat();
    for rows in [
        "Account,Holder,E-mail,Kind,Link\n1,Al,al@example.com,x,y\n2,Bo,bo@example.com,user,mobile\n3,Cy,cy@example.com,x,y",
        "User,Customer,Auth\nal,Al,x\nlogin,Bo,x\ncy,Cy,x",
    ] {
        import(&install, "subscribers", rows, &flags).ends("3 to add, 0 to change");
    }
    let late = import(&install, "subscribers", "al,Al\nusername,name\nbo,Bo", &flags);
    assert!(late.stderr.contains("so line 1 and all else above it is skipped"), "{late:?}");
    import(&install, "subscribers", "username,name\nal,#N/A", &flags).fails("formula's error");
    import(&install, "subscribers", "username,name\nal,Al\nTotal: 1,", &flags).fails("footer");
}

#[test]
fn a_last_row_named_like_a_total_and_a_thai_year_draw_warnings() {
    let install = Install::with(ACME);
    let flags = [&AT_ACME[..], &["--dry-run"]].concat();
    let warnings = |rows| import(&install, "subscribers", rows, &flags).stderr;
    for rows in ["username,name\nal,Al\nTotal,1", "username,name\nal,Al\nИтого,1\n,\n"] {
        assert!(warnings(rows).contains("Line 3 is read as the account"), "{rows}");
    }
    let thai = warnings("username,paid_until\nal,2031-03-01\nbo,25/03/2574");
    assert!(thai.contains("in 1 date, first on line 3. If it is of the Thai"), "{thai}");

    let ordinary = warnings("username,paid_until\ntotal,9999-12-31\nal,2099-01-01");
    assert!(!ordinary.contains("footer") && !ordinary.contains("Thai"), "{ordinary}");
}
