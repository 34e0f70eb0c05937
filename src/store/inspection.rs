//! Looks at a database without creating or migrating it.

use super::db::backend::{Connection, Location};
use super::db::error::Result;
use super::db::migrations::known_versions;

pub struct Inspection {
    pub pending_migrations: usize,
    /// What SQLite's own check found wrong.
    pub damage: Option<String>,
    pub other_encoding: Option<String>,
    pub lacks_trigrams: bool,
}

/// Returns `None` if it holds no panel.
pub fn inspect(location: &Location) -> Result<Option<Inspection>> {
    let Some(mut conn) = location.peek()? else { return Ok(None) };
    if let Some(file) = location.file() {
        super::backup::refuse_as_database(&mut conn, file)?;
    }
    let applied = conn.applied_migrations()?.len();
    let (damage, lacks_trigrams) = match conn {
        Connection::Sqlite(_) => {
            (conn.lines("SELECT quick_check AS line FROM pragma_quick_check LIMIT 1")?.pop(), false)
        }
        Connection::Postgres(_) => (
            None,
            conn.lines("SELECT extname::text AS line FROM pg_extension WHERE extname = 'pg_trgm'")?
                .is_empty(),
        ),
    };
    let inspection = Inspection {
        pending_migrations: known_versions()?.len() - applied,
        damage: damage.filter(|it| it != "ok"),
        other_encoding: conn.other_encoding()?,
        lacks_trigrams,
    };
    Ok((applied > 0).then_some(inspection))
}
