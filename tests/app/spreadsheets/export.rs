use super::*;
use crate::business::company::{funds_form, renewal_form};

const AWKWARD: &str = r#"
sources = [{ name = "north" }, { name = "a;b on \"c\"" }]
roles = [{ name = "=Hands on, mostly" }]
users = [
  { username = "=1+1", type = "support", admin = "ada", full_name = "@Sum;-2", roles = [] },
  { username = "'=quoted", type = "support", reseller = "Acme", full_name = "'tis \"so\", Zoë", active = false },
  { username = "-night", type = "support", roles = [
    "support",
    { role = "admin", source = "north", expires = "2020-01-01T10:00:07Z" },
    { role = "=Hands on, mostly", source = "a;b on \"c\"", expires = "2031-03-01" },
  ] },
  { username = "007", type = "subscriber", reseller = "Acme", phone = "0712345678" },
  { username = "+plus", type = "subscriber", reseller = "North", phone = "+44 20 7946 0000", active = false },
]
"#;

#[test]
fn an_export_has_no_formula_and_imports_again_with_no_change() {
    let company = Company::new();
    company.apply(AWKWARD);
    company.subscriber_until("paid", "Acme", "2031-01-31");
    let both = ["users", "subscribers"];
    for (name, lists) in [("root", &both[..]), ("ada", &both), ("acme", &both[1..])] {
        let who = if name == "root" { company.root.clone() } else { company.sign_in(name) };
        for list in lists {
            let url = format!("/{list}/export");
            let rows = exported(&who, &url);
            let mut pieces = rows.iter().flatten().flat_map(|cell| cell.split(';'));
            assert_eq!(pieces.find(|it| it.trim().starts_with(['=', '+', '-', '@'])), None);
            let again = preview(&who, list, who.open(&url).bytes).expect(200);
            assert_eq!(counts(&again), format!("0 0 {} 0", rows.len()), "{name}, {list}");
        }
    }
}

#[test]
fn an_export_rebuilds_the_same_accounts_elsewhere() {
    let (company, other) = (Company::new(), Company::new());
    company.apply(&AWKWARD.replace("admin = \"ada\", ", ""));
    other.apply(AWKWARD.split_once("users = ").unwrap().0);
    for list in ["subscribers", "users"] {
        other.load(list, &company.root.open(&format!("/{list}/export")).html);
    }
    assert_eq!(other.export(), company.export());
}

#[test]
fn an_export_has_the_lists_scope_search_and_filters() {
    let company = Company::new();
    let others: String = (0..5).map(|it| format!("b{it},Bolt,\n")).collect();
    company.load(
        "subscribers",
        &format!("username,reseller,active\nal,Acme,\nnia,North,no\n{others}"),
    );
    let acme = company.sign_in("acme");
    let listed = |query: &str| exported_names(&acme, &acme.open(query).link("Export"));
    assert_eq!(listed("/subscribers"), ["al", "nia"]);
    company.subscriber("b5", "Bolt");
    assert_eq!(listed("/subscribers?sort=-name&page=2"), ["al", "nia"]);
    assert_eq!(listed("/subscribers?q=ni"), ["nia"]);
    assert_eq!(listed("/subscribers?status=inactive"), ["nia"]);
    assert_eq!(listed("/subscribers?reseller=Bolt"), [""; 0]);
    assert_eq!(listed("/users?type=reseller"), ["acme", "north", "south"]);
    assert!(company.audit("export")[0].contains("type \"reseller\""));

    company.fund("Bolt", "5");
    company.fund("Acme", "7");
    assert_eq!(listed("/transactions").len(), 1);
    assert_eq!(listed("/transactions?type=renewal").len(), 0);
    let created = "/audit/export?action=create&target=b5";
    let seen_by = |name| exported(&company.sign_in(name), created).len();
    assert_eq!((seen_by("ada"), seen_by("zed")), (1, 0));
}

#[test]
fn amounts_stay_numbers_and_notes_stay_text() {
    let company = Company::new();
    company.fund("Acme", "30");
    renewal_form(&company.root, &company.subscriber("@al", "Acme")).submit().expect(303);
    let debit = funds_form(&company.root, &company.reseller("Acme"), "-12.50");
    debit.set("note", "=HYPERLINK(\"x\")").submit().expect(303);

    let rows = exported(&company.root, "/transactions/export");
    assert_eq!([&rows[0][5], &rows[0][7], &rows[0][10]], ["-12.50", "7.50", "'=HYPERLINK(\"x\")"]);
    assert_eq!([&rows[1][4], &rows[1][5]], ["'@al", "-10.00"]);
    assert_eq!(exported(&company.root, "/audit/export?target=@al&action=create")[0][7], "'@al");
    let file = company.root.open("/transactions/export");
    assert!(file.header("content-disposition").starts_with("attachment; filename=\"transactions-"));
}

#[test]
fn an_export_that_breaks_off_does_not_pass_for_whole() {
    let company = Company::new();
    company.load("subscribers", &many_subscribers(1500));
    company.sql("UPDATE accounts SET kind = 'unreadable' WHERE username = 'customer-01400'");
    let answer = std::io::read_to_string(ask(&company.root, "GET /users/export HTTP/1.1")).unwrap();

    assert!(answer.contains("customer-00900") && !answer.ends_with("0\r\n\r\n"));
    let last_line = answer.lines().last().unwrap();
    assert!(last_line.contains("incomplete"), "{last_line}");
    import(&company, "users", format!("username\nroot\n{last_line}"), &[]).fails("incomplete");
}
