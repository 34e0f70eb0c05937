//! Exports a list as CSV in chunks. No database connection is held between chunks.

use super::columns::Sheet;
use crate::access::needs::{audit, subscribers, transactions, users};
use crate::access::{Actor, Scope};
use crate::actions::accounts::Known;
use crate::actions::billing::ledger;
use crate::actions::billing::statements::Statement;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::error::Result;
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::domain::spreadsheet::cell::guard;
use crate::domain::{Currency, Timestamp};
use crate::store;
use crate::store::governance::reviews::Item;
use crate::store::{Db, Listing};

const ROWS_AT_ONCE: i64 = 1000;
/// Without it, Excel reads the file in the computer's code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

const TRANSACTION_HEADINGS: [&str; 13] = [
    "id",
    "at",
    "type",
    "reseller",
    "subscriber",
    "amount",
    "collected",
    "balance",
    "paid_until",
    "details",
    "note",
    "linked_id",
    "actor",
];
const AUDIT_HEADINGS: [&str; 12] = [
    "id",
    "at",
    "actor",
    "real_actor",
    "address",
    "action",
    "target_type",
    "target",
    "old",
    "new",
    "repeats",
    "hash",
];

pub enum Selection {
    Accounts(Sheet, store::accounts::Filter),
    Transactions(store::billing::ledger_lists::Filter),
    Audit(store::audit::Filter),
}

pub struct Export {
    selection: Selection,
    actor: Actor,
    scope: Scope,
    listing: Listing,
    is_over: bool,
}

/// A row's paging cursor, and its cells.
type Row = (String, Vec<String>);

impl Selection {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Accounts(sheet, _) => sheet.name(),
            Self::Transactions(_) => "transactions",
            Self::Audit(_) => "audit",
        }
    }

    fn headings(&self) -> Vec<&'static str> {
        match self {
            Self::Accounts(sheet, _) => sheet.headings(),
            Self::Transactions(_) => TRANSACTION_HEADINGS.into(),
            Self::Audit(_) => AUDIT_HEADINGS.into(),
        }
    }

    fn scope(&self, actor: &Actor) -> Result<Scope> {
        match self {
            Self::Accounts(sheet, _) => match sheet {
                Sheet::Users => actor.require::<users::View>(),
                Sheet::Subscribers => actor.require::<subscribers::View>(),
            }
            .map(|_| sheet.scope(actor)),
            Self::Transactions(_) => actor
                .require::<transactions::View>()
                .map(|_| actor.reading_scope::<transactions::View>()),
            Self::Audit(_) => actor.require::<audit::View>().map(|_| actor.scope()),
        }
    }
}

impl Export {
    /// The last line of a failed export, because a proxy may hide the broken connection. Its
    /// unclosed quotation mark stops the file being imported.
    pub const BROKEN_OFF: &str =
        "\"ERROR: this export broke off and is incomplete. Export it again.";

    /// Audits the export before it starts, because it takes a whole list out of the panel.
    /// `filters` describes the selection and the search for the audit entry.
    pub fn begin(
        panel: &Panel,
        actor: &Actor,
        selection: Selection,
        search: String,
        filters: String,
    ) -> Result<Self> {
        let scope = panel.change(actor, |change| {
            let new = values([("list", selection.name().into()), ("filters", filters)]);
            change.note(Action::Export, change.own_target(), Values::new(), new);
            selection.scope(&change.actor)
        })?;
        let listing = Listing { search, ..Listing::first(ROWS_AT_ONCE) };
        Ok(Self { selection, actor: actor.clone(), scope, listing, is_over: false })
    }

    pub fn next_part(&mut self, panel: &Panel) -> Result<Option<Vec<u8>>> {
        if self.is_over {
            return Ok(None);
        }
        let rows = panel.read_as(&self.actor, |reader| self.rows(reader))?;
        let mut part = match self.listing.after {
            None => heading_line(&self.selection.headings()).into_bytes(),
            Some(_) => Vec::new(),
        };
        self.is_over = rows.len() < ROWS_AT_ONCE as usize;
        self.listing.after = rows.last().map(|(cursor, _)| cursor.clone());
        part.extend(lines(rows.iter().map(|(_, cells)| cells)));
        Ok(Some(part))
    }

    fn rows(&self, reader: &mut Reader<'_>) -> Result<Vec<Row>> {
        let (scope, listing) = (self.scope, &self.listing);
        match &self.selection {
            Selection::Accounts(sheet, filter) => {
                let db = &mut *reader.db;
                let (records, mut known) =
                    (store::accounts::page(db, scope, *filter, listing)?, Known::default());
                let row = |record: store::accounts::Record| {
                    let cells = sheet
                        .columns()
                        .iter()
                        .map(|it| Ok(guard(&it.of(&record, db, &mut known)?)));
                    let cells = cells.collect::<Result<_>>()?;
                    Ok((record.profile.username, cells))
                };
                records.into_iter().map(row).collect()
            }
            Selection::Transactions(filter) => {
                let rows = ledger::page(reader, filter, listing)?;
                Ok(rows.into_iter().map(|it| transaction_row(reader.db, it)).collect())
            }
            Selection::Audit(filter) => {
                let entries = crate::actions::audit::page(reader, filter, listing)?;
                Ok(entries.into_iter().map(audit_row).collect())
            }
        }
    }
}

/// Amounts are formatted by the panel, so they skip the formula `guard` and stay numbers.
fn transaction_row(db: &Db, it: store::billing::ledger::Transaction) -> Row {
    let currency = &db.rules.settings.currency;
    let cells = [
        it.id.to_string(),
        it.at.rfc3339(),
        it.kind,
        guard(&it.reseller_name),
        guard(&it.subscriber_name),
        currency.plain(it.amount),
        currency.plain(it.collected),
        currency.plain(it.balance),
        it.paid_until.map(|day| day.to_string()).unwrap_or_default(),
        guard(&it.details),
        guard(&it.note),
        it.linked_id.map(|id| id.to_string()).unwrap_or_default(),
        guard(&it.actor_name),
    ];
    (it.id.to_string(), cells.into())
}

fn audit_row(it: store::audit::Entry) -> Row {
    let texts = [
        it.actor_name,
        it.real_actor_name,
        it.address,
        it.action,
        it.target_kind,
        it.target_name,
        it.old_values,
        it.new_values,
    ];
    let mut cells = vec![it.id.to_string(), it.at.rfc3339()];
    cells.extend(texts.iter().map(|text| guard(text)));
    cells.extend([it.repeats.to_string(), it.hash]);
    (it.id.to_string(), cells)
}

pub fn statement(it: &Statement, currency: &Currency) -> Vec<u8> {
    let sums = [
        ("opening", it.opening),
        ("funds", it.funds),
        ("renewals", it.renewals),
        ("reversals", it.reversals),
        ("closing", it.closing),
        ("margin", it.margin),
        ("written_off", it.written_off),
        ("collected", it.collected),
    ];
    let cash = it.collectors.iter().map(|(name, &amount)| ("collected_by", name.as_str(), amount));
    let rows = sums.into_iter().map(|(line, amount)| (line, "", amount)).chain(cash).map(
        |(line, collector, amount)| {
            [
                guard(&it.reseller),
                it.month.to_string(),
                line.into(),
                guard(collector),
                currency.plain(amount),
            ]
        },
    );
    [heading_line(&["reseller", "month", "line", "collector", "amount"]).into_bytes(), lines(rows)]
        .concat()
}

/// The report of a closed review.
pub(in crate::actions) fn review(items: &[Item]) -> String {
    let headings = [
        "account",
        "grant",
        "expires",
        "reason",
        "last_used",
        "verdict",
        "ends",
        "reviewer",
        "outcome",
    ];
    let time = |at: Option<Timestamp>| at.map(Timestamp::rfc3339).unwrap_or_default();
    let rows = items.iter().map(|it| {
        [
            guard(&it.username),
            guard(&it.words),
            time(it.expires_at),
            guard(&it.reason),
            it.last_used.map(|day| day.to_string()).unwrap_or_default(),
            it.verdict.clone(),
            time(it.ends_at),
            guard(&it.decided_by),
            it.outcome.clone(),
        ]
    });
    heading_line(&headings) + &String::from_utf8_lossy(&lines(rows))
}

fn heading_line(headings: &[&str]) -> String {
    format!("{BYTE_ORDER_MARK}{}\r\n", headings.join(","))
}

#[expect(clippy::expect_used, reason = "the rows have one width, and go to memory")]
fn lines<R: IntoIterator<Item: AsRef<[u8]>>>(rows: impl IntoIterator<Item = R>) -> Vec<u8> {
    let mut writer =
        csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(vec![]);
    rows.into_iter().try_for_each(|row| writer.write_record(row)).expect("rows of one width");
    writer.into_inner().expect("memory takes every write")
}

/// An example file, which imports unchanged if `reseller` exists.
pub fn example(sheet: Sheet, reseller: &str) -> Vec<u8> {
    let rows = match sheet {
        Sheet::Users => [
            vec!["example.desk", "Help desk", "desk@example.com", "support", "", "", "yes"],
            vec!["example.till", "Front till", "", "collector", reseller, "collector", "no"],
        ],
        Sheet::Subscribers => [
            vec![
                "example.home",
                "First house",
                "home@example.com",
                "+1 555 0100",
                reseller,
                "",
                "",
                "yes",
            ],
            vec!["example.shop", "Corner shop", "", "", reseller, "", "", "no"],
        ],
    };
    [
        heading_line(&sheet.headings()).into_bytes(),
        lines(rows.map(|row| row.into_iter().map(guard))),
    ]
    .concat()
}
