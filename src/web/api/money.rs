//! The routes that move money. Each takes an `Idempotency-Key`.

use super::history::Transaction;
use super::prelude::*;
use crate::actions::billing;
use crate::actions::billing::upgrade::Upgrade;
use crate::actions::billing::write_off::Debtor;
use crate::actions::billing::{Renewal, reversal, upgrade, write_off};
use crate::domain::AccountId;
use crate::web::ui::viewer::Viewer;

pub fn routes() -> Vec<Route> {
    vec![
        post("/api/v1/subscribers/{name}/renew", renew).documented(
            Operation::new("Renew a subscriber against its reseller's balance")
                .idempotent()
                .taking::<RenewalBody>()
                .giving::<Renewed>(200),
        ),
        post("/api/v1/resellers/{name}/funds", add_money).documented(
            Operation::new("Credit or debit a reseller, or fund a sub-reseller")
                .idempotent()
                .taking::<FundsBody>()
                .giving::<Funded>(200),
        ),
        post("/api/v1/subscribers/{name}/upgrade", upgrade).documented(
            Operation::new("Switch the remaining paid days to a dearer service")
                .idempotent()
                .taking::<UpgradeBody>()
                .giving::<Transaction>(200),
        ),
        post("/api/v1/subscribers/{name}/payments", record_payment).documented(
            Operation::new("Record money collected from a subscriber")
                .idempotent()
                .taking::<FundsBody>()
                .giving::<Transaction>(200),
        ),
        post("/api/v1/subscribers/{name}/write-off", write_off_subscriber).documented(
            Operation::new("Write off what a subscriber owes")
                .idempotent()
                .taking::<WriteOffBody>()
                .giving::<Transaction>(200),
        ),
        post("/api/v1/transactions/{id}/write-off", write_off_row).documented(
            Operation::new("Write off what a row's subscriber owes that row's reseller")
                .idempotent()
                .taking::<WriteOffBody>()
                .giving::<Transaction>(200),
        ),
        post("/api/v1/transactions/{id}/reverse", reverse).documented(
            Operation::new("Undo a ledger row, by a new one")
                .idempotent()
                .taking::<ReversalBody>()
                .giving::<Transaction>(200),
        ),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct RenewalBody {
    /// From 1, which is the default, to 120.
    periods: Option<i64>,
}

#[derive(Serialize, JsonSchema)]
struct Renewed {
    paid_until: String,
    balance: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct FundsBody {
    amount: Scalar,
    note: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Funded {
    balance: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct UpgradeBody {
    service: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct WriteOffBody {
    /// By default, all that is due.
    amount: Option<Scalar>,
    reason: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ReversalBody {
    reason: String,
}

fn subscriber(viewer: &Viewer, change: &mut Change<'_>) -> Result<AccountId> {
    let found =
        actions::accounts::find_named(&mut change.reader(), &viewer.segment::<String>("name")?)?;
    Ok(found.ok_or(Error::NotFound)?.profile.id)
}

fn new_row(
    viewer: &Viewer,
    post: impl FnOnce(&mut Change<'_>) -> Result<billing::ledger::Transaction>,
) -> Result<Reply> {
    Ok(Reply::json(&Transaction::of(viewer.change(post)?, None, &viewer.rules().settings.currency)))
}

fn key(viewer: &Viewer) -> &str {
    viewer.only_header("idempotency-key").unwrap_or_default()
}

fn renew(api: &Api<needs::subscribers::Renew>) -> Result<Reply> {
    let periods = api.body::<RenewalBody>()?.periods.unwrap_or(1).to_string();
    let row = api.change(|change| {
        let subscriber = subscriber(api, change)?;
        billing::renew(
            change,
            &Renewal { subscriber, periods: &periods, price_shown: None, key: key(api) },
        )
    })?;
    Ok(Reply::json(&Renewed {
        paid_until: row.paid_until.unwrap_or_default().to_string(),
        balance: api.rules().settings.currency.plain(row.balance),
    }))
}

fn add_money(api: &Api<needs::resellers::AddMoney>) -> Result<Reply> {
    let FundsBody { amount, note } = api.body()?;
    let id = api.rules().resellers.find(&api.segment::<String>("name")?).ok_or(Error::NotFound)?.id;
    let row = api.change(|change| {
        billing::add_money(change, id, &amount.0, note.as_deref().unwrap_or_default(), key(api))
    })?;
    Ok(Reply::json(&Funded { balance: api.rules().settings.currency.plain(row.balance) }))
}

fn upgrade(api: &Api<needs::subscribers::Renew>) -> Result<Reply> {
    let UpgradeBody { service } = api.body()?;
    new_row(api, |change| {
        let subscriber = subscriber(api, change)?;
        upgrade::upgrade(
            change,
            &Upgrade { subscriber, service: &service, cost_shown: None, key: key(api) },
        )
    })
}

fn record_payment(api: &Api<needs::transactions::RecordPayment>) -> Result<Reply> {
    let FundsBody { amount, note } = api.body()?;
    new_row(api, |change| {
        let id = subscriber(api, change)?;
        billing::record_payment(change, id, &amount.0, &note.unwrap_or_default(), key(api))
    })
}

fn write_off(
    viewer: &Viewer,
    change: &mut Change<'_>,
    debtor: Debtor,
    body: WriteOffBody,
) -> Result<billing::ledger::Transaction> {
    write_off::write_off(
        change,
        debtor,
        &body.amount.unwrap_or_default().0,
        &body.reason,
        key(viewer),
    )
}

fn write_off_subscriber(api: &Api<needs::transactions::WriteOff>) -> Result<Reply> {
    let body = api.body()?;
    new_row(api, |change| {
        let debtor = Debtor::Subscriber(subscriber(api, change)?);
        write_off(api, change, debtor, body)
    })
}

fn write_off_row(api: &Api<needs::transactions::WriteOff>) -> Result<Reply> {
    let body = api.body()?;
    new_row(api, |change| write_off(api, change, Debtor::OfRow(api.id()?), body))
}

fn reverse(api: &Api<needs::transactions::Reverse>) -> Result<Reply> {
    let ReversalBody { reason } = api.body()?;
    new_row(api, |change| reversal::reverse(change, api.id()?, &reason, key(api)))
}
