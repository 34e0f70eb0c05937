//! Lists of ledger rows, with their search and their totals.

use std::collections::BTreeSet;

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{Bool, Text};

use super::ledger::Transaction;
use crate::access::Scope;
use crate::domain::ledger_kind::REVERSAL;
use crate::domain::{AccountId, AccountType, Money, ResellerId, Timestamp, fold, search};
use crate::store::accounts;
use crate::store::db::backend::Backend;
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows, count_of, patterns};
use crate::store::db::schema::ledger;
use crate::store::db::scope;
use crate::store::db::sums::{Sum, sum};
use crate::store::db::transaction::Db;
use crate::store::derived::counters::not_reversed;
use crate::store::derived::day_ranges;
use crate::store::derived::text_index::{LEDGER, among};

/// If a search matches more subscribers than this, only exact name matches are followed across
/// renames.
const MOST_SUBSCRIBERS: usize = 50;

type Query = ledger::BoxedQuery<'static, Backend>;

#[derive(Default, PartialEq)]
pub struct Filter {
    pub kind: String,
    pub reseller: Option<ResellerId>,
    /// If set, `reseller` is ignored.
    pub subscriber: Option<AccountId>,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
}

/// Sums that exclude reversed rows and their reversals.
pub struct Totals {
    pub amount: Money,
    pub collected: Money,
    pub margin: Money,
}

/// The rows that match a scope, a filter and a search.
struct Matches<'a> {
    scope: scope::Condition,
    filter: &'a Filter,
    search: Option<Search>,
}

/// A row matches by its text, its number or its subscriber.
struct Search {
    words: search::Search,
    /// The ids of rows that may contain the text, according to the trigram index.
    candidates: Option<Vec<i64>>,
    number: Option<i64>,
    subscribers: BTreeSet<AccountId>,
}

impl Search {
    fn of(db: &mut Db, scope: Scope, typed: &str) -> Result<Option<Self>> {
        let words = search::Search::new(typed);
        if words.is_empty() {
            return Ok(None);
        }
        let number = search::plain(typed)
            .trim_start_matches("receipt")
            .trim_start_matches([' ', '#'])
            .parse()
            .ok();
        let candidates = LEDGER.candidates(db.conn(), &words)?;
        let search = Self { words, candidates, number, subscribers: BTreeSet::new() };
        Ok(Some(Self { subscribers: search.subscribers_named(db, scope, &fold(typed))?, ..search }))
    }

    /// The subscribers that have this name or phone now, or had the name in the newest matching rows.
    fn subscribers_named(
        &self,
        db: &mut Db,
        scope: Scope,
        wanted: &str,
    ) -> Result<BTreeSet<AccountId>> {
        let rows = ledger::table.into_boxed().filter(scope::ledger_range(db, scope, None)?);
        let newest = self.narrow(rows).order(ledger::id.desc()).limit(200);
        let mut names: Vec<(Option<AccountId>, String)> =
            newest.select((ledger::subscriber_id, ledger::subscriber_name)).load(db.conn())?;
        let filter = accounts::Filter { kind: Some(AccountType::Subscriber), ..Default::default() };
        let listing =
            Listing { search: wanted.into(), ..Listing::first(MOST_SUBSCRIBERS as i64 + 1) };
        let present = accounts::page(db, scope, filter, &listing)?;
        // A shorter number is more likely a receipt's than a phone's.
        let is_phone =
            !wanted.contains(char::is_alphabetic) && wanted.matches(char::is_numeric).count() >= 7;
        let by_phone = present.iter().filter(|_| is_phone).map(|it| it.profile.id);
        let by_phone: BTreeSet<AccountId> = by_phone.collect();
        for it in present.into_iter().chain(accounts::find_named(db, scope, wanted)?) {
            let id = Some(it.profile.id);
            names.extend([(id, it.profile.username), (id, it.profile.full_name)]);
        }
        let those = |fits: &dyn Fn(String) -> bool| -> BTreeSet<AccountId> {
            names.iter().filter(|(_, name)| fits(fold(name))).filter_map(|&(id, _)| id).collect()
        };
        let partly = &those(&|name| self.words.finds(&name)) | &by_phone;
        Ok(if partly.len() <= MOST_SUBSCRIBERS { partly } else { those(&|name| name == wanted) })
    }

    fn narrow(&self, mut query: Query) -> Query {
        let of_subscribers = among("subscriber_id", self.subscribers.iter().map(|id| id.0));
        if let Some(candidates) = &self.candidates {
            let listed = among("id", candidates.iter().copied().chain(self.number));
            query = query.filter(sql::<Bool>(&format!(
                "ledger.id IN (SELECT id FROM ledger WHERE {listed} \
                 UNION ALL SELECT id FROM ledger WHERE {of_subscribers})"
            )));
        }
        let start =
            format!("({} OR {of_subscribers} OR {} LIKE ", among("id", self.number), LEDGER.text);
        patterns(&self.words).fold(query, |query, pattern| {
            query.filter(sql::<Bool>(&start).bind::<Text, _>(pattern).sql(" ESCAPE '\\') IS TRUE"))
        })
    }
}

impl<'a> Matches<'a> {
    fn new(db: &mut Db, scope: Scope, filter: &'a Filter, search: &str) -> Result<Self> {
        let search = Search::of(db, scope, search)?;
        let scope = match filter.subscriber {
            Some(_) => scope::ledger(scope),
            None => scope::ledger_range(db, scope, filter.reseller)?,
        };
        Ok(Self { scope, filter, search })
    }

    fn query(&self) -> Query {
        let Filter { kind, subscriber, from, until, .. } = self.filter;
        let mut query = ledger::table.into_boxed().filter(self.scope.clone());
        if let Some(id) = *subscriber {
            query = query.filter(ledger::subscriber_id.eq(id));
        }
        if !kind.is_empty() {
            query = query.filter(ledger::kind.eq(kind.clone()));
        }
        query = query.filter(day_ranges::within("ledger", *from, *until));
        self.search.iter().fold(query, |query, search| search.narrow(query))
    }

    fn newest_first(&self, listing: &Listing) -> Query {
        self.query().filter(ledger::id.lt(listing.before_id())).order(ledger::id.desc())
    }

    fn page(&self, db: &mut Db, listing: &Listing) -> Result<Vec<Transaction>> {
        let page = self.newest_first(listing).offset(listing.skipped()).limit(listing.size);
        Ok(page.select(Transaction::as_select()).load(db.conn())?)
    }
}

/// Newest first.
pub fn page(
    db: &mut Db,
    scope: Scope,
    filter: &Filter,
    listing: &Listing,
) -> Result<Vec<Transaction>> {
    Matches::new(db, scope, filter, &listing.search)?.page(db, listing)
}

pub fn list(
    db: &mut Db,
    scope: Scope,
    filter: &Filter,
    listing: &Listing,
) -> Result<Rows<Transaction>> {
    let matches = Matches::new(db, scope, filter, &listing.search)?;
    let (rows, ids) =
        (matches.page(db, listing)?, matches.newest_first(listing).select(ledger::id));
    let rows = listing.count(db, rows, listing.skipped(), |most| ids.limit(most))?;
    Ok(rows.with_cursor(|last| last.id.to_string()))
}

/// Returns `None` if more than `most` rows match.
pub fn totals(
    db: &mut Db,
    scope: Scope,
    filter: &Filter,
    search: &str,
    most: Option<i64>,
) -> Result<Option<Totals>> {
    let matches = Matches::new(db, scope, filter, search)?;
    let ids = matches.query().order(ledger::id.desc()).select(ledger::id);
    if let Some(most) = most
        && count_of(db, ids.limit(most + 1))? > most
    {
        return Ok(None);
    }
    let mut standing = matches.query().filter(not_reversed());
    if filter.kind != REVERSAL {
        standing = standing.filter(ledger::reversed_kind.eq(""));
    }
    let sums = standing.select((sum("amount"), sum("collected"), sum("margin")));
    let (amount, collected, margin): (Sum, Sum, Sum) = sums.get_result(db.conn())?;
    Ok(Some(Totals {
        amount: amount.money(),
        collected: collected.money(),
        margin: margin.money(),
    }))
}
