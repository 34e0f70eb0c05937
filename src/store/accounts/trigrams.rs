//! Converts a search to the form that each database's trigram index needs. Both index the column
//! `findable`, defined in the migration `0005_scale`. They may return false positives, but never
//! miss a match.

use crate::access::{Extent, Rules, Scope};
use crate::domain::fold;
use crate::store::db::listing::containing_as_it_is;

/// The SQLite FTS5 term that matches an admin's chain, or a reseller with its sub-resellers.
pub fn term_of_tenant(id: i64) -> String {
    let mark = char::from_u32(0xF0000 + (id % 65000) as u32);
    mark.map(|mark| format!("\"\n{mark}\n\"")).unwrap_or_default()
}

/// The pattern for PostgreSQL's `LIKE`.
pub fn pattern(rules: &Rules, scope: Scope, search: &str) -> Option<String> {
    let spell = |character| match character {
        '.' => 'q',
        '@' => 'x',
        '-' | '_' | '+' | ' ' => 'j',
        '\n' => 'z',
        other => other,
    };
    let text = containing_as_it_is(&fold(search).chars().map(spell).collect::<String>())?;
    let tenant_id = match scope.extent() {
        Extent::Chain(admin) => admin.0,
        Extent::Reseller(id) => rules.parent_of(id).unwrap_or(id).0,
        Extent::Everything | Extent::Only(_) => return Some(text),
    };
    let letter = |number: i64| char::from(b'a' + (number % 26) as u8);
    Some(format!("{text}0{}{}%", letter(tenant_id), letter(tenant_id / 26)))
}
