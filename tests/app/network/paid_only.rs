//! Permissions that a subscriber holds only while paid.

use super::*;
use crate::integration::client::may;
use crate::support::Server;

const TV: &str = r#"apps = [{ id = "tv", name = "TV", permissions = [
  { code = "tv.watch", effect = "read", paid_only = true, default_for = ["subscriber", "support"], routes = ["/**"] },
  { code = "tv.premium", effect = "read", paid_only = true },
] }]"#;

#[test]
fn authzen_and_forward_auth_obey_an_expiry_and_a_renewal_at_once() {
    let isp = Isp::new();
    isp.apply(TV);
    let proxied = Server::start(isp.install.clone(), &["--trusted-proxies", "127.0.0.1"]);
    let ann = proxied
        .sign_in("ann")
        .with_header("x-forwarded-method", "GET")
        .with_header("x-forwarded-uri", "/");
    let answers = || (isp.root.reason(may("ann", "tv.watch")), ann.get("/auth/request/tv").status);
    assert_eq!(answers(), ("default".into(), 200));
    isp.change("subscribers/ann", json!({ "paid_until": day(-1) }));
    assert_eq!(answers(), ("unpaid".into(), 403));
    isp.pay("subscribers/ann/renew", json!({}));
    assert_eq!(answers(), ("default".into(), 200));
    assert!(isp.root.decision(may("tess", "tv.watch")));
    assert!(isp.export().contains("paid_only = true"));
}

#[test]
fn the_last_paid_day_ends_in_the_panels_zone() {
    let isp = Isp::new();
    isp.ok(&["settings", "set", "general.time_zone", "Asia/Tokyo"]);
    isp.change("subscribers/ann", json!({ "paid_until": "2099-03-01" }));
    let at = |instant: &str| isp.answer(&["ann", "network.connect", "--at", instant]);
    assert_eq!(
        [at("2099-03-01T14:59:59Z"), at("2099-03-01T15:00:00Z")],
        ["allow (default)", "deny (unpaid)"]
    );
}

#[test]
fn a_grant_to_the_unpaid_is_judged_as_if_paid() {
    let isp = Isp::new();
    isp.apply(&format!("{TV}\nroles = [{{ name = 'Premium', allow = ['tv.premium'] }}]"));
    isp.change("subscribers/ann", json!({ "paid_until": day(-1) }));
    let given = Client::of(&isp, "ada")
        .patch("/api/v1/users/ann", json!({ "roles": ["subscriber", "Premium"] }));
    given.expect(403).shows("tv.premium");
}
