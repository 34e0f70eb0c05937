//! Converts a search to the form that each database's trigram index needs. Both index the column
//! `findable`, defined in the migration `0005_scale`. They may return false positives, but never
//! miss a match.

use crate::access::{Extent, Rules, Scope};
use crate::domain::Search;
use crate::store::db::listing::containing;

/// The SQLite FTS5 term that matches an admin's chain, or a reseller with its sub-resellers.
pub fn term_of_tenant(id: i64) -> String {
    let mark = char::from_u32(0xF0000 + (id % 65000) as u32);
    mark.map(|mark| format!("\"\n{mark}\n\"")).unwrap_or_default()
}

/// The patterns for PostgreSQL's `LIKE`, one for each word.
pub fn patterns(rules: &Rules, scope: Scope, search: &Search) -> Vec<String> {
    let spell = |character| match character {
        '.' => 'q',
        '@' => 'x',
        '-' | '_' | '+' | ' ' => 'j',
        '\n' => 'z',
        other => other,
    };
    let spelled = search.words().iter().map(|word| word.chars().map(spell).collect::<String>());
    let texts = spelled.map(|word| containing(&word));
    let tenant_id = match scope.extent() {
        Extent::Chain(admin) => admin.0,
        Extent::Reseller(id) => rules.parent_of(id).unwrap_or(id).0,
        Extent::Everything | Extent::Only(_) => return texts.collect(),
    };
    let letter = |number: i64| char::from(b'a' + (number % 26) as u8);
    texts.map(|text| format!("{text}0{}{}%", letter(tenant_id), letter(tenant_id / 26))).collect()
}
