//! Reading the database behind the panel's back.

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sql_query;
use diesel::sql_types::Text;

use crate::support::{Install, Server};

#[derive(QueryableByName)]
struct Row {
    #[diesel(sql_type = Text)]
    line: String,
}

/// The text `expression` for each row of `table`, sorted.
pub fn column(install: &Install, expression: &str, table: &str) -> Vec<String> {
    let query = sql_query(format!("SELECT {expression} AS line FROM {table} ORDER BY 1"));
    let rows: QueryResult<Vec<Row>> = if install.is_postgres() {
        query.load(&mut PgConnection::establish(&install.database).unwrap())
    } else {
        let mut connection = SqliteConnection::establish(&install.database).unwrap();
        connection.batch_execute("PRAGMA busy_timeout = 10000").unwrap();
        query.load(&mut connection)
    };
    rows.unwrap().into_iter().map(|row| row.line).collect()
}

/// The policy and every way in, for showing that a refusal changed nothing.
pub fn state(install: &Install) -> Vec<String> {
    let credentials = "password_hash || epoch || must_change_password || mfa_required \
        || COALESCE(totp_key, '')";
    let parts = [
        (credentials, "credentials"),
        ("hash", "recovery_codes"),
        ("hash", "links"),
        ("hash || scope || COALESCE(expires_at, 0)", "tokens"),
        ("subject || account_id", "identities"),
        ("name || value", "settings"),
    ];
    let rows = parts.iter().flat_map(|(expression, table)| column(install, expression, table));
    rows.chain([install.export()]).collect()
}

/// How many audit entries by `actor` have `text` in their action, target or values.
pub fn audited(install: &Install, actor: &str, text: &str) -> usize {
    let entry = "action || ' ' || target_name || ' ' || old_values || new_values";
    let entries = column(install, entry, &format!("audit WHERE actor_name = '{actor}'"));
    entries.iter().filter(|entry| entry.contains(text)).count()
}

/// All that a thief of the database and the log would have. The audit trail is in the database.
pub fn loot(server: &Server) -> String {
    let mut parts = vec![server.log()];
    if server.is_postgres() {
        for table in column(server, "tablename::text", "pg_tables WHERE schemaname = 'public'") {
            parts.extend(column(server, "whole::text", &format!("{table} whole")));
        }
    } else {
        for suffix in ["", "-wal"] {
            let bytes = std::fs::read(format!("{}{suffix}", server.database)).unwrap_or_default();
            parts.push(String::from_utf8_lossy(&bytes).into());
        }
    }
    parts.join("\n")
}
