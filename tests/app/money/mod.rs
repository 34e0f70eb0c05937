//! The money desk: upgrades, reversals, dues, statements and the ledger's search.

mod dues;
mod new_permissions;
mod reversals;
mod searching;
mod statements;
mod upgrades;

use serde_json::{Value, json};

use crate::business::company::{Company, service_form};
use crate::integration::client::{Answer, Client};
use crate::support::Page;

/// It also sells Gigabit, at 100.00 a month, and Acme has 5000.00.
fn shop() -> Company {
    let company = Company::new();
    service_form(&company.root, "Gigabit", "100").submit().expect(303);
    company.fund("Acme", "5000");
    company
}

/// Sends a request for money under a new key.
fn send(client: &Client, path: &str, body: Value) -> Page {
    let key = getrandom::u64().unwrap().to_string();
    client.with_header("idempotency-key", &key).post(&format!("/api/v1{path}"), body)
}

/// Returns the id of the renewal's row.
#[track_caller]
fn renew(client: &Client, name: &str, periods: u32) -> i64 {
    send(client, &format!("/subscribers/{name}/renew"), json!({ "periods": periods })).expect(200);
    newest_row(client)
}

#[track_caller]
fn pay(client: &Client, name: &str, amount: &str) -> i64 {
    let row = send(client, &format!("/subscribers/{name}/payments"), json!({ "amount": amount }));
    row.json(200)["id"].as_i64().unwrap()
}

fn reverse(client: &Client, row: i64) -> Page {
    send(client, &format!("/transactions/{row}/reverse"), json!({ "reason": "A slip" }))
}

fn newest_row(client: &Client) -> i64 {
    client.read("/api/v1/transactions")["items"][0]["id"].as_i64().unwrap()
}

#[track_caller]
fn fields<const N: usize>(client: &Client, name: &str, wanted: [&str; N]) -> [Value; N] {
    let subscriber = client.read(&format!("/api/v1/subscribers/{name}"));
    wanted.map(|field| subscriber[field].clone())
}
