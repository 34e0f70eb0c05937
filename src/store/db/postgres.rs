//! Connects to PostgreSQL, to a server that is fit to decide from.

use std::time::Duration;

use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::sql_types::Bool;
use diesel::{Connection as _, PgConnection, RunQueryDsl};

use super::error::{Error, Result};

/// A standby may be hours behind, and would go on allowing what has been revoked.
pub(super) fn connect_to_primary(url: &str, timeout: Duration) -> Result<PgConnection> {
    let mut conn = connect(&with_default(url, "target_session_attrs", "read-write"), timeout)?;
    match diesel::select(sql::<Bool>("pg_is_in_recovery()")).get_result(&mut conn)? {
        true => Err(Error(
            "this PostgreSQL server is a standby, and the panel needs the primary".into(),
        )),
        false => Ok(conn),
    }
}

fn with_default(url: &str, option: &str, value: impl std::fmt::Display) -> String {
    match (url.contains(&format!("{option}=")), url.contains('?')) {
        (true, _) => url.into(),
        (false, has_query) => format!("{url}{}{option}={value}", if has_query { '&' } else { '?' }),
    }
}

/// Sets TCP keepalives so that each side notices a dead peer. With the system's defaults that takes
/// hours, during which a request would hang or a dead node would hold the write lock.
pub(super) fn connect(url: &str, timeout: Duration) -> Result<PgConnection> {
    let (mut url, seconds) = (url.to_owned(), timeout.as_secs());
    for (option, value) in [
        ("connect_timeout", seconds),
        ("keepalives_idle", seconds),
        ("keepalives_interval", seconds),
        ("keepalives_count", 3),
        ("tcp_user_timeout", 4000 * seconds),
    ] {
        url = with_default(&url, option, value);
    }
    let mut conn = PgConnection::establish(&url).map_err(|error| {
        Error(format!(
            "cannot connect to PostgreSQL: {}",
            without_password(&error.to_string(), &url)
        ))
    })?;
    conn.set_instrumentation(crate::store::db::statement_count::count);
    // Queries are short and indexed, so JIT and parallel workers would cost more than they save.
    conn.batch_execute(&format!(
        "SET client_min_messages = error; SET jit = off; SET lock_timeout = {}; \
         SET max_parallel_workers_per_gather = 0; SET random_page_cost = 1.1; \
         SET gin_pending_list_limit = '256kB'; \
         SET tcp_keepalives_idle = {seconds}; SET tcp_keepalives_interval = {seconds}; \
         SET tcp_keepalives_count = 3;",
        timeout.as_millis()
    ))?;
    Ok(conn)
}

/// libpq's errors quote the URL, or the piece of a password that it took for a host or a port.
fn without_password(message: &str, url: &str) -> String {
    let rest = url.split_once("://").map_or(url, |it| it.1);
    let in_login = rest.rsplit_once('@').and_then(|it| it.0.split_once(':')).map(|it| it.1);
    let is_port_and_query = |it: &&str| {
        it.split_once('/')
            .is_some_and(|(port, rest)| port.parse::<u16>().is_ok() && rest.contains('?'))
    };
    let in_query = rest.split(['?', '&']).filter_map(|it| Some(it.split_once("password=")?.1));
    let mut message = message.trim().to_owned();
    for password in in_login.filter(|it| !is_port_and_query(it)).into_iter().chain(in_query) {
        let is_escape = |it: &str| {
            it.get(..2).is_some_and(|it| it != "00" && it.bytes().all(|it| it.is_ascii_hexdigit()))
        };
        if password.contains(['@', '/', '?', '=', ' '])
            || !password.split('%').skip(1).all(is_escape)
        {
            return "the URL cannot be read. In its password, write @ as %40, / as %2F, % as %25 and so on".into();
        }
        message = message
            .replace(&format!(":{password}@"), ":…@")
            .replace(&format!("password={password}"), "password=…");
    }
    // With no @ before the host, libpq reads user:password as host:port.
    match message.contains("for connection option \"port\"") {
        true => {
            "the URL's port is not a number. Write postgres://USER:PASSWORD@HOST:PORT/NAME".into()
        }
        false => message,
    }
}
