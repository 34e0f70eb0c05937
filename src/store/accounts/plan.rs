//! Chooses the index from which a list of accounts is read.
//!
//! PostgreSQL chooses from its statistics. SQLite has none, so the query leaves it only one usable
//! index: a `+` before a column disables that column's indexes. The choice never changes the
//! result.

use std::sync::Arc;

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{Bool, Text};

use super::filter::Filter;
use super::holders::IS_STAFF_OR_ANONYMOUS;
use super::record::Standing;
use super::{probes, trigrams};
use crate::access::{Rules, Scope};
use crate::domain::{AccountType, Search};
use crate::store::db::backend::{Backend, Connection};
use crate::store::db::error::Result;
use crate::store::db::listing::{count_of, patterns};
use crate::store::db::schema::accounts;
use crate::store::db::scope;
use crate::store::db::transaction::Db;

/// Up to this many rows are fetched and sorted. More are read in order from the sort column's
/// index.
const SORTED_AT_MOST: i64 = 2000;
/// On PostgreSQL, a search is sampled on this many rows. If at least one in 50 matches, the list is
/// read in order instead of through the trigram index.
const SAMPLE: i64 = 150;

pub type Query = accounts::BoxedQuery<'static, Backend>;

#[derive(Clone, PartialEq)]
enum Lead {
    /// The database chooses.
    Any,
    /// A short SQL list of ids that includes every match.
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
    search: Search,
    lead: Lead,
    /// On PostgreSQL, the patterns for the trigram index, if the query should start from it.
    rare: Vec<String>,
}

impl Plan {
    pub fn new(db: &mut Db, scope: Scope, filter: Filter, search: &str) -> Result<Self> {
        let search = Search::of_accounts(search);
        let lead = match db.conn() {
            Connection::Postgres(_) => Lead::Any,
            Connection::Sqlite(conn) => match probes::few(conn, scope, &filter, &search)? {
                Some(ids) => Lead::Few(ids),
                None if filter.reseller.is_some() => Lead::Scope,
                None if filter.excludes_subscribers() => Lead::Kind,
                None if filter.service.is_some() => Lead::Service,
                None => Lead::Scope,
            },
        };
        let mut plan =
            Self { rules: db.rules.clone(), scope, filter, search, lead, rare: Vec::new() };
        if plan.lead == Lead::Any && !plan.search.is_empty() && plan.search_is_rare(db)? {
            plan.rare = trigrams::patterns(&plan.rules, scope, &plan.search);
        }
        Ok(plan)
    }

    /// PostgreSQL assumes that matches are spread evenly, but names with a common prefix are
    /// adjacent, so it could scan most of an index before reaching them.
    fn search_is_rare(&self, db: &mut Db) -> Result<bool> {
        let place = scope::accounts_range_text(&self.rules, self.scope, self.filter.reseller);
        let sample =
            format!("SELECT search FROM accounts WHERE {place} ORDER BY name_key LIMIT {SAMPLE}");
        let is_rare =
            sql::<Bool>(&format!("(SELECT COUNT(*) FROM ({sample}) AS sample WHERE search LIKE ALL (SELECT json_array_elements_text("))
.bind::<Text, _>(serde_json::Value::from_iter(patterns(&self.search)).to_string())
.sql(&format!("::json))) < {}", SAMPLE / 50));
        Ok(diesel::select(is_rare).get_result(db.conn())?)
    }

    /// Whether the query reads and sorts every match, so that a separate count would repeat the
    /// work.
    pub fn reads_every_match(&self) -> bool {
        !self.rare.is_empty() || matches!(self.lead, Lead::Few(_))
    }

    /// For a rare search this is an expression, which stops the planner using the name index.
    pub fn name_to_sort_by(&self) -> &'static str {
        if self.rare.is_empty() { "accounts.name_key" } else { "accounts.name_key || ''" }
    }

    /// The query for callers that order by name or not at all.
    pub fn query(&self) -> Query {
        self.led_by(&self.lead)
    }

    /// Orders by name where needed to use an index. Otherwise PostgreSQL would scan from the start
    /// of the table, and could read many rows before reaching the scope's.
    pub fn for_counting(&self, query: Query) -> Query {
        let has_own_index = matches!(self.filter.standing, Some((it, _)) if it != Standing::Active);
        match self.lead == Lead::Any && !has_own_index {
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
            terms.push(format!("accounts.id IN (SELECT value FROM json_each('[{ids}]'))"));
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
                // SQLite would turn EXISTS into a join, and might start it from `assignments`.
                _ => format!("(SELECT 1 FROM assignments WHERE {held}) IS NOT NULL"),
            }
        }));
        let active = column("active", Lead::Any);
        for is_active in [filter.active, filter.is_active()].into_iter().flatten() {
            terms.push(if is_active { active.clone() } else { format!("NOT {active}") });
        }
        terms.extend(filter.owing.then(|| format!("{} > 0", column("due", Lead::Any))));
        terms.extend(filter.paid_condition(&column("paid_until", Lead::Any)));
        query = terms.iter().fold(query, |query, term| query.filter(sql::<Bool>(term)));
        for pattern in self.rare.clone() {
            query = query.filter(sql::<Text>("accounts.findable").like(pattern));
        }
        patterns(&self.search)
            .fold(query, |query, pattern| query.filter(accounts::search.like(pattern).escape('\\')))
    }
}
