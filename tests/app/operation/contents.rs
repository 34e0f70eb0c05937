//! All that a database holds, spelt the same for both kinds.

use std::collections::BTreeMap;
use std::path::Path;

use crate::sign_in::stored::column;
use crate::support::Install;

pub fn table_names(install: &Install) -> Vec<String> {
    match install.is_postgres() {
        true => column(install, "tablename::text", "pg_tables WHERE schemaname = 'public'"),
        false => column(install, "name", "sqlite_schema WHERE type = 'table'"),
    }
}

/// Each table's rows, sorted. Derived tables differ between the databases, and are left out.
pub fn tables(install: &Install) -> BTreeMap<String, Vec<String>> {
    let mut columns = if install.is_postgres() {
        let own =
            "information_schema.columns WHERE table_schema = 'public' AND is_generated = 'NEVER'";
        column(install, "table_name || ' ' || column_name || ' ' || data_type", own)
    } else {
        let own = "sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'";
        column(install, "t.name || ' ' || c.name || ' ' || c.type", own)
    };
    columns.retain(|it| !["derived_", "sqlite_", "__"].iter().any(|start| it.starts_with(start)));
    columns.sort();
    let mut spelt = BTreeMap::<&str, String>::new();
    for (table, column) in columns.iter().filter_map(|it| it.split_once(' ')) {
        spelt.entry(table).or_default().push_str(&spelling(column));
    }
    let selects =
        spelt.iter().map(|(table, row)| format!("SELECT '{table}'{row} AS spelt FROM {table}"));
    let mut rows = column(
        install,
        "spelt",
        &format!("({}) every", Vec::from_iter(selects).join(" UNION ALL ")),
    );
    rows.sort();
    let rows_of = |table: &str| {
        let start = format!("{table} ");
        rows.iter().filter(|row| row.starts_with(&start)).cloned().collect()
    };
    spelt.into_keys().map(|table| (table.into(), rows_of(table))).collect()
}

/// SQL that appends a column's name and value, given its name and type.
fn spelling(column: &str) -> String {
    let (name, kind) = column.split_once(' ').unwrap();
    let text = match kind {
        "boolean" => format!("\"{name}\"::int::text"),
        "bytea" => format!("upper(encode(\"{name}\", 'hex'))"),
        "BLOB" => format!("hex(\"{name}\")"),
        _ => format!("CAST(\"{name}\" AS TEXT)"),
    };
    format!(" || ' {name}' || COALESCE('=' || {text}, ' is null')")
}

#[track_caller]
pub fn assert_equal(one: &Install, other: &Install) {
    let (one, other) = (tables(one), tables(other));
    assert_eq!(Vec::from_iter(one.keys()), Vec::from_iter(other.keys()));
    for (name, rows) in &one {
        assert_eq!(rows.len(), other[name].len(), "{name}");
        rows.iter().zip(&other[name]).for_each(|(row, twin)| assert_eq!(row, twin, "{name}"));
    }
}

/// Every file with its bytes, but for SQLite's index of its log, which each reader rebuilds.
pub fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let names = folder.read_dir().unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let kept = names.filter(|name| !name.ends_with("-shm"));
    kept.map(|name| (name.clone(), std::fs::read(folder.join(name)).unwrap())).collect()
}
