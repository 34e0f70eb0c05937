//! Finds the tables to copy from the backup file's own schema, so there is no list to keep updated.

use diesel::connection::SimpleConnection;

use crate::store::db::backend::Connection;
use crate::store::db::error::{Error, Result};
use crate::store::db::migrations::VERSIONS_TABLE;

pub struct Table {
    pub name: String,
    pub columns: Vec<Column>,
    refers_to: Vec<String>,
}

pub struct Column {
    pub quoted: String,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Integer,
    Boolean,
    Text,
    Date,
    Bytes,
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

impl Table {
    pub fn quoted(&self) -> String {
        quoted(&self.name)
    }

    fn read(file: &mut Connection, name: String) -> Result<Self> {
        let mut ask = |what: &str, pragma: &str| {
            let table = name.replace('\'', "''");
            file.lines(&format!("SELECT {what} AS line FROM pragma_{pragma}('{table}')"))
        };
        let column = |(column, declared): (String, String)| {
            let kind = match declared.as_str() {
                "BIGINT" | "INTEGER" => Kind::Integer,
                "BOOLEAN" => Kind::Boolean,
                "TEXT" => Kind::Text,
                "DATE" => Kind::Date,
                "BLOB" => Kind::Bytes,
                _ => return Err(Error(format!("{name}.{column} has the unknown type {declared}"))),
            };
            Ok(Column { quoted: quoted(&column), kind })
        };
        let declared = ask("name", "table_info")?.into_iter().zip(ask("type", "table_info")?);
        let columns = declared.map(column).collect::<Result<_>>()?;
        let refers_to = ask("\"table\"", "foreign_key_list")?;
        Ok(Self { name, columns, refers_to })
    }
}

/// Orders tables after those that they reference. Self-references are checked at the commit.
pub fn in_loading_order(file: &mut Connection) -> Result<Vec<Table>> {
    let names = file.table_names()?.into_iter();
    let copied = names.filter(|name| name != VERSIONS_TABLE && !name.starts_with("derived_"));
    let mut waiting: Vec<Table> =
        copied.map(|name| Table::read(file, name)).collect::<Result<_>>()?;
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let is_ready = |table: &Table| {
            waiting.iter().all(|it| it.name == table.name || !table.refers_to.contains(&it.name))
        };
        let next = waiting.iter().position(is_ready);
        let next =
            next.ok_or_else(|| Error("the tables refer to each other in a circle".into()))?;
        ordered.push(waiting.remove(next));
    }
    Ok(ordered)
}

pub fn drop_what_is_derived(file: &mut Connection) -> Result<()> {
    // Drop triggers first, and a virtual table before its shadow tables, which are dropped with it.
    let statements = file.lines(
        "SELECT format('DROP %s IF EXISTS \"%w\"', type, name) AS line FROM sqlite_schema \
         WHERE sql IS NOT NULL AND (type <> 'table' OR name GLOB 'derived_*') \
         ORDER BY type <> 'trigger', rootpage",
    )?;
    Ok(statements.iter().try_for_each(|statement| file.batch_execute(statement))?)
}
