//! Money moves once for each idempotency key.

use std::thread;

use serde_json::{Value, json};

use super::client::{Answer, Client};
use super::company::company;
use crate::support::{Page, Server};

const FUNDS: &str = "/api/v1/resellers/Acme/funds";
const RENEW: &str = "/api/v1/subscribers/suki/renew";

fn pay(client: &Client, key: &str, path: &str, body: Value) -> Page {
    client.with_header("idempotency-key", key).post(path, body)
}

/// Acme has 25.00, and Suki's service costs 10.00 a month.
fn shop() -> (Server, Client, Client) {
    let server = company();
    let (olga, amir) = (Client::of(&server, "olga"), Client::of(&server, "amir"));
    olga.post("/api/v1/services", json!({ "name": "Fibre", "price": "10.00", "months": 1 }))
        .json(201);
    let plan = json!({ "service": "Fibre", "paid_until": "2131-01-31" });
    olga.patch("/api/v1/subscribers/suki", plan).json(200);
    let funded = pay(&olga, "opening", FUNDS, json!({ "amount": "25.00", "note": "Cash" }));
    assert_eq!(funded.json(200), json!({ "balance": "25.00" }));
    (server, olga, amir)
}

#[test]
fn a_repeat_returns_the_first_answer_even_after_later_changes() {
    let (_server, olga, amir) = shop();
    let first = json!({ "paid_until": "2131-02-28", "balance": "15.00" });
    assert_eq!(pay(&amir, "a", RENEW, json!({})).json(200), first);
    // Keys belong to the actor, so Olga's "a" is a new one.
    assert_eq!(
        pay(&olga, "a", RENEW, json!({ "periods": 1 })).json(200),
        json!({ "paid_until": "2131-03-31", "balance": "5.00" })
    );
    assert_eq!(pay(&amir, "a", RENEW, json!({})).json(200), first);
    let again = pay(&olga, "opening", FUNDS, json!({ "amount": "25.00", "note": "Cash" }));
    assert_eq!(again.json(200)["balance"], "25.00");
    assert_eq!(amir.list("/api/v1/transactions", "amount"), ["-10.00", "-10.00", "25.00"]);
    assert_eq!(amir.list("/api/v1/transactions?type=funds", "note"), ["Cash"]);
    assert_eq!(amir.read("/api/v1/resellers/Acme")["balance"], "5.00");
}

#[test]
fn eight_retries_at_once_renew_once() {
    let (_server, _, amir) = shop();
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                assert_eq!(pay(&amir, "a", RENEW, json!({})).json(200)["balance"], "15.00")
            });
        }
    });
    assert_eq!(amir.list("/api/v1/transactions", "amount"), ["-10.00", "25.00"]);
}

#[test]
fn a_refused_request_moves_nothing_and_leaves_its_key_free() {
    let (_server, olga, amir) = shop();
    amir.post(RENEW, json!({})).problem(422);
    pay(&amir, "a", RENEW, json!({ "periods": 3 })).problem(409);
    pay(&amir, "a", RENEW, json!({ "periods": 0 })).problem(422);
    pay(&amir, "a", RENEW, json!({ "periods": 121 })).problem(422);
    pay(&amir, "a", FUNDS, json!({ "amount": "100.00" })).problem(403);
    pay(&olga, "opening", FUNDS, json!({ "amount": "26.00" })).problem(422);
    pay(&olga, "opening", RENEW, json!({})).problem(422);
    for amount in ["0", "1.001", "1e3", "99999999999999999999"] {
        pay(&olga, "b", FUNDS, json!({ "amount": amount })).problem(422);
    }
    let forged = olga.patch("/api/v1/resellers/Acme", json!({ "balance": "900.00" }));
    assert_eq!(forged.json(200)["balance"], "25.00");
    assert_eq!(olga.list("/api/v1/transactions", "amount"), ["25.00"]);
    assert_eq!(olga.read("/api/v1/subscribers/suki")["paid_until"], "2131-01-31");

    assert_eq!(pay(&amir, "a", RENEW, json!({ "periods": 2 })).json(200)["balance"], "5.00");
}

#[test]
fn amir_funds_his_sub_reseller_from_his_own_balance() {
    let (_server, _, amir) = shop();
    let east = "/api/v1/resellers/Acme%20East/funds";
    pay(&amir, "a", east, json!({ "amount": "25.01" })).problem(409);
    for _ in 0..2 {
        assert_eq!(
            pay(&amir, "a", east, json!({ "amount": "20.00" })).json(200)["balance"],
            "20.00"
        );
    }
    assert_eq!(amir.list("/api/v1/resellers", "balance"), ["5.00", "20.00"]);
}
