//! Finding things on the pages that explain access.

use crate::support::{Browser, Page};

/// The text of the table row whose heading has this word.
#[track_caller]
pub fn row(page: &Page, word: &str) -> String {
    let mut rows = page.texts("tbody th").into_iter().zip(page.texts("tbody tr"));
    let found = rows.find(|(heading, _)| heading.split(' ').any(|it| it == word));
    found.unwrap_or_else(|| panic!("{} has no row {word}: {}", page.path, page.text())).1
}

/// The path of a permission's page in the catalog.
#[track_caller]
pub fn permission(who: &Browser, code: &str) -> String {
    let list = who.open(&format!("/catalog?q={code}"));
    let mut rows =
        list.texts("tbody th code").into_iter().zip(list.attributes("tbody th a", "href"));
    rows.find(|(shown, _)| shown == code).unwrap_or_else(|| panic!("no permission {code}")).1
}

pub fn id_of(who: &Browser, code: &str) -> String {
    permission(who, code).rsplit('/').next().unwrap().into()
}

/// The name of a permission's control in the role editor and the matrix.
pub fn state(who: &Browser, code: &str) -> String {
    format!("state.{}", id_of(who, code))
}
