use super::prelude::*;
use crate::actions::billing;
use crate::actions::billing::Renewal;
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

fn key(viewer: &Viewer) -> &str {
    viewer.only_header("idempotency-key").unwrap_or_default()
}

fn renew(api: &Api<needs::subscribers::Renew>) -> Result<Reply> {
    let (periods, name) = (
        api.body::<RenewalBody>()?.periods.unwrap_or(1).to_string(),
        api.segment::<String>("name")?,
    );
    let row = api.change(|change| {
        let subscriber = actions::accounts::find_named(&mut change.reader(), &name)?
            .ok_or(Error::NotFound)?
            .profile
            .id;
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
