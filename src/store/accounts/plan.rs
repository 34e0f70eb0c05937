//! Chooses the index from which a list of accounts is read.
//!
//! PostgreSQL chooses by its statistics. SQLite has none, so it is left one way to go: a `+`
//! before a column keeps it from that column's indexes. The rows are the same whichever way.

use std::{collections::BTreeSet, sync::Arc};

use chrono::{Days, NaiveDate};
use diesel::{
    dsl::{max, sql},
    prelude::*,
    sql_types::{BigInt, Bool, Nullable, Text},
};

use super::{EXPIRING_DAYS, Standing};
use crate::{
    access::{Rules, Scope},
    domain::{AccountType, ResellerId, RoleId, ServiceId, fold},
    store::{
        Db, Result,
        backend::{Backend, Connection},
        holders::IS_STAFF_OR_ANONYMOUS,
        listing::{containing, count_of},
        places::EVERYWHERE,
        schema::accounts,
        scope,
    },
};

/// Up to this many rows are sorted. More are read in order, from that order's index.
const SORTED_AT_MOST: i64 = 2000;
/// More runs of a search's letters would cost more to look up than they rule out.
const TRIGRAMS_USED: usize = 6;

pub type Query = accounts::BoxedQuery<'static, Backend>;

#[derive(Clone, Copy, Default)]
pub struct Filter {
    pub kind: Option<AccountType>,
    pub staff_only: bool,
    pub reseller: Option<ResellerId>,
    pub role: Option<RoleId>,
    pub service: Option<ServiceId>,
    pub active: Option<bool>,
    /// As of that day.
    pub standing: Option<(Standing, NaiveDate)>,
}

#[derive(Clone, PartialEq)]
enum Lead {
    /// The database chooses.
    Any,
    /// A list of a few ids, among which are all that match.
    Few(String),
    Scope,
    Kind,
    Service,
    Order,
}

pub struct Plan {
    rules: Arc<Rules>,
    scope: Scope,
    filter: Filter,
    pattern: Option<String>,
    lead: Lead,
}

impl Filter {
    fn excludes_subscribers(&self) -> bool {
        self.staff_only || self.kind.is_some_and(|kind| kind != AccountType::Subscriber)
    }

    fn is_active(&self) -> Option<bool> {
        self.standing.map(|(standing, _)| standing != Standing::Inactive)
    }

    fn paid_condition(&self, column: &str) -> Option<String> {
        let (standing, today) = self.standing?;
        match standing {
            Standing::Active => Some(format!("{column} >= '{today}'")),
            Standing::Expiring => Some(format!(
                "{column} BETWEEN '{today}' AND '{}'",
                today + Days::new(EXPIRING_DAYS)
            )),
            Standing::Expired => Some(format!("({column} IS NULL OR {column} < '{today}')")),
            Standing::Inactive => None,
        }
    }

    /// Queries that each find, from one index, every id that one part of the filter admits.
    fn probes(&self) -> impl Iterator<Item = String> {
        let holders =
            |role| format!("SELECT account_id AS id FROM assignments WHERE role_id = {role}");
        let inactive = [self.active, self.is_active()].contains(&Some(false));
        let conditions = [inactive.then(|| "NOT active".into()), self.paid_condition("paid_until")];
        let matching = |condition| format!("SELECT id FROM accounts WHERE {condition}");
        self.role.map(holders).into_iter().chain(conditions.into_iter().flatten().map(matching))
    }
}

/// An FTS5 query that every account in `place` matches whose text holds `search`. It needs three
/// characters.
fn trigram_query(search: &str, place: Option<i64>) -> Option<String> {
    let letters: Vec<char> = fold(search).chars().collect();
    let runs: Vec<String> = letters.windows(3).map(String::from_iter).collect();
    let step = runs.len().div_ceil(TRIGRAMS_USED).max(1);
    // From the end, where names that begin alike differ.
    let mut used: BTreeSet<String> = runs.iter().rev().step_by(step).cloned().collect();
    // As the column `findable` spells it.
    let mark = |id: i64| char::from_u32(0xF0000 + (id % 65000) as u32);
    used.extend(place.filter(|&id| id != EVERYWHERE).and_then(mark).map(|it| format!("\n{it}\n")));
    let quoted: Vec<_> =
        used.iter().map(|run| format!("\"{}\"", run.replace('"', "\"\""))).collect();
    (!runs.is_empty() && !letters.contains(&'\0')).then(|| quoted.join(" "))
}

#[derive(QueryableByName)]
struct Probed {
    #[diesel(sql_type = BigInt)]
    count: i64,
    #[diesel(sql_type = Nullable<Text>)]
    ids: Option<String>,
}

/// The ids that the search or a part of the filter admits, if those are few.
fn few(
    conn: &mut SqliteConnection,
    scope: Scope,
    filter: &Filter,
    search: &str,
) -> Result<Option<String>> {
    let place = filter.reseller.map(|id| id.0).or(scope::place(scope));
    let by_text = "SELECT rowid AS id FROM derived_trigrams WHERE derived_trigrams MATCH ?";
    let searched = trigram_query(search, place).map(|text| (by_text.to_owned(), Some(text)));
    let probes: Vec<_> = searched.into_iter().chain(filter.probes().map(|it| (it, None))).collect();
    if probes.is_empty() {
        return Ok(None);
    }
    // About here, fetching that many rows costs what walking an index to fill a page does.
    let highest: Option<i64> = accounts::table.select(max(accounts::id)).first(conn)?;
    let most = (highest.unwrap_or(0) * 16).isqrt();
    for (probe, text) in probes {
        let mut query = diesel::sql_query(format!(
            "SELECT COUNT(*) AS count, group_concat(id) AS ids FROM ({probe} LIMIT {})",
            most + 1
        ))
        .into_boxed();
        if let Some(text) = text {
            query = query.bind::<Text, _>(text);
        }
        let found: Probed = query.get_result(conn)?;
        if found.count <= most {
            return Ok(Some(found.ids.unwrap_or_default()));
        }
    }
    Ok(None)
}

impl Plan {
    pub fn new(db: &mut Db, scope: Scope, filter: Filter, search: &str) -> Result<Self> {
        let lead = match db.conn() {
            Connection::Postgres(_) => Lead::Any,
            Connection::Sqlite(conn) => match few(conn, scope, &filter, search)? {
                Some(ids) => Lead::Few(ids),
                None if filter.reseller.is_some() => Lead::Scope,
                None if filter.excludes_subscribers() => Lead::Kind,
                None if filter.service.is_some() => Lead::Service,
                None => Lead::Scope,
            },
        };
        Ok(Self { rules: db.rules.clone(), scope, filter, pattern: containing(search), lead })
    }

    /// To be ordered by name, or not at all.
    pub fn query(&self) -> Query {
        self.led_by(&self.lead)
    }

    /// PostgreSQL would count from the table's start, where a scope may have no rows for long.
    pub fn for_counting(&self, query: Query) -> Query {
        match self.lead == Lead::Any && self.pattern.is_none() {
            true => query.order(accounts::name_key),
            false => query,
        }
    }

    pub fn query_to_sort(&self, db: &mut Db) -> Result<Query> {
        let first = self.query().select(accounts::id).limit(SORTED_AT_MOST + 1);
        let are_many = self.lead == Lead::Scope && count_of(db, first)? > SORTED_AT_MOST;
        Ok(self.led_by(if are_many { &Lead::Order } else { &self.lead }))
    }

    fn led_by(&self, lead: &Lead) -> Query {
        let column = |name: &str, leads: Lead| match *lead == Lead::Any || *lead == leads {
            true => format!("accounts.{name}"),
            false => format!("+accounts.{name}"),
        };
        let (filter, mut terms) = (&self.filter, Vec::new());
        let mut query = accounts::table.into_boxed();
        if matches!(lead, Lead::Any | Lead::Scope) {
            query = query.filter(scope::accounts_range(&self.rules, self.scope, filter.reseller));
        } else {
            query = query.filter(scope::accounts(self.scope));
            terms.extend(filter.reseller.map(|id| format!("+accounts.reseller_id = {id}")));
        }
        if let Lead::Few(ids) = lead {
            terms.push(format!("accounts.id IN ({ids})"));
        }
        let kind = column("kind", Lead::Kind);
        terms.extend(filter.kind.map(|it| format!("{kind} = '{}'", it.name())));
        if filter.staff_only {
            let staff = AccountType::ALL.into_iter().filter(|it| it.is_staff());
            let names: Vec<&str> = staff.map(AccountType::name).collect();
            terms.push(format!("{kind} IN ('{}')", names.join("', '")));
        }
        if filter.excludes_subscribers() && filter.reseller.is_some() {
            terms.push(IS_STAFF_OR_ANONYMOUS.into());
        }
        let service = column("service_id", Lead::Service);
        terms.extend(filter.service.map(|id| format!("{service} = {id}")));
        let id = column("id", Lead::Any);
        terms.extend(filter.role.map(|role| {
            let held = format!("account_id = {id} AND role_id = {role}");
            match lead {
                Lead::Any => format!("EXISTS (SELECT 1 FROM assignments WHERE {held})"),
                // SQLite would make a join of EXISTS, and might start from its far side.
                _ => format!("(SELECT 1 FROM assignments WHERE {held}) IS NOT NULL"),
            }
        }));
        let active = column("active", Lead::Any);
        for is_active in [filter.active, filter.is_active()].into_iter().flatten() {
            terms.push(if is_active { active.clone() } else { format!("NOT {active}") });
        }
        terms.extend(filter.paid_condition(&column("paid_until", Lead::Any)));
        query = terms.iter().fold(query, |query, term| query.filter(sql::<Bool>(term)));
        match self.pattern.clone() {
            Some(pattern) => query.filter(accounts::search.like(pattern).escape('\\')),
            None => query,
        }
    }
}
