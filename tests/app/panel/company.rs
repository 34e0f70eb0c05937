//! The people that these stories share, and what they often do.

use crate::support::{Browser, Form, Install, Page, Server};

/// Olga owns the panel. Ada's chain holds Sam, Cole, Rita, Acme and Acme East; Zenith is Bea's.
pub const COMPANY: &str = r#"
roles = [
  { name = "Sales", title = "Junior sales", allow = ["subscribers.view", "subscribers.renew"] },
  { name = "Spare" },
]
resellers = [
  { name = "Acme", admin = "ada" },
  { name = "Acme East", parent = "Acme" },
  { name = "Zenith", admin = "bea" },
]
users = [
  { username = "olga", type = "root" },
  { username = "ada", type = "admin" },
  { username = "bea", type = "admin" },
  { username = "sam", type = "support", admin = "ada", full_name = "Sam Okoro" },
  { username = "cole", type = "collector", admin = "ada" },
  { username = "rita", type = "readonly", admin = "ada" },
  { username = "nora", type = "support", admin = "ada", roles = [] },
  { username = "amir", type = "reseller", reseller = "Acme" },
  { username = "erin", type = "reseller", reseller = "Acme East" },
  { username = "zoe", type = "reseller", reseller = "Zenith" },
  { username = "suki", type = "subscriber", reseller = "Acme" },
]
"#;

pub fn company() -> Server {
    Server::with(COMPANY)
}

/// Replaces the account's overrides with permanent allows.
pub fn allow(install: &Install, name: &str, codes: &[&str]) {
    let overrides: Vec<String> =
        codes.iter().map(|code| format!("{{ permission = '{code}', state = 'allow' }}")).collect();
    let overrides = overrides.join(", ");
    install.apply(&format!("users = [{{ username = '{name}', overrides = [{overrides}] }}]"));
}

#[track_caller]
pub fn changes_nothing<T>(install: &Install, attempts: impl FnOnce() -> T) -> T {
    let before = install.export();
    let outcome = attempts();
    assert_eq!(install.export(), before);
    outcome
}

/// A page below a list's row, such as `/users/17/edit`.
#[track_caller]
pub fn below(browser: &Browser, list: &str, name: &str, ending: &str) -> Page {
    browser.open(&format!("{}/{ending}", browser.path_of(list, name)))
}

#[track_caller]
pub fn edit(browser: &Browser, list: &str, name: &str) -> Form {
    below(browser, list, name, "edit").form("Save")
}

#[track_caller]
pub fn deletion(browser: &Browser, list: &str, name: &str) -> Form {
    below(browser, list, name, "delete").form(&format!("Delete {name}"))
}

#[track_caller]
pub fn new_override(browser: &Browser, name: &str, code: &str, state: &str) -> Form {
    let page = below(browser, "/users", name, "permissions/new");
    page.form("Save override").set("permission", code).set("state", state)
}

/// The first cell of each row in a list.
pub fn names(page: &Page) -> Vec<String> {
    page.texts("tbody th a")
}

pub fn last_segment(path: &str) -> String {
    path.rsplit('/').next().unwrap().into()
}

/// Of the `values`, the one whose label has this code.
#[track_caller]
fn beside_code(code: &str, labels: Vec<String>, values: Vec<String>) -> String {
    let mut rows = labels.into_iter().zip(values);
    let found = rows.find(|(label, _)| label.split(' ').any(|word| word == code));
    found.unwrap_or_else(|| panic!("the page has no {code}")).1
}

/// As the tree on this page numbers it.
#[track_caller]
pub fn permission_id(tree: &Page, code: &str) -> String {
    let labels = ".node > [id^=name-]";
    beside_code(code, tree.texts(labels), tree.attributes(labels, "id")).replace("name-", "")
}

/// The role editor's field for a permission.
#[track_caller]
pub fn state_field(editor: &Page, code: &str) -> String {
    let fields = editor.attributes(".editor [value=allow]", "name");
    beside_code(code, editor.texts(".editor legend"), fields)
}
