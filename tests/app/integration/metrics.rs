//! What Prometheus reads.

use serde_json::json;

use super::client::{Answer, Client, may};
use super::company::{company, forwarded};

#[test]
fn metrics_need_their_permission() {
    let server = company();
    server.visitor().get("/metrics").problem(401);
    for lacking in [Client::of(&server, "ada"), Client::limited(&server, "olga", &["maps.view"])] {
        assert!(lacking.get("/metrics").problem(403).contains("metrics.view"));
    }
    server.sign_in("olga").open("/metrics").shows("portreeve_decisions_total");
}

#[test]
fn decisions_refusals_logins_and_requests_are_counted() {
    let server = company();
    let (gateway, sam) = (Client::of(&server, "gateway"), server.sign_in("sam"));
    server.visitor().log_in("sam", "not his password");
    let mut batch = may("sam", "maps.view");
    batch["evaluations"] = json!([{}, {}, { "action": { "name": "maps.edit" } }]);
    // The first is answered from the database and the second from memory: each counts once.
    for _ in 0..2 {
        gateway.post("/access/v1/evaluations", batch.clone()).json(200);
    }
    forwarded(&sam, "GET", "/maps").get("/auth/forward/noc").expect(200);
    forwarded(&sam, "POST", "/maps").get("/auth/forward/noc").expect(403);
    gateway.get("/api/v1/users").problem(403);

    let page = Client::limited(&server, "olga", &["metrics.view"]).get("/metrics").expect(200);
    assert!(page.header("content-type").starts_with("text/plain; version=0.0.4"));
    let value = |series: &str| -> f64 {
        let prefix = format!("portreeve_{series} ");
        let found = page.html.lines().find_map(|line| line.strip_prefix(&prefix));
        found.unwrap_or_else(|| panic!("no {series} in {}", page.html)).parse().unwrap()
    };
    for (series, count) in [
        (r#"decisions_total{outcome="allow"}"#, 5.0),
        (r#"decisions_total{outcome="deny"}"#, 3.0),
        (r#"logins_total{outcome="success"}"#, 1.0),
        (r#"logins_total{outcome="failure"}"#, 1.0),
        (r#"request_duration_seconds_count{kind="decision"}"#, 2.0),
        (r#"request_duration_seconds_count{kind="forward_auth"}"#, 2.0),
        (r#"request_duration_seconds_count{kind="api"}"#, 1.0),
        // The wrong password, and the gateway's look at the users.
        ("refusals_total", 2.0),
    ] {
        assert_eq!(value(series), count, "{series}");
    }
    assert!(value("pool_connections_in_use") < value("pool_connections_max"));
}

#[test]
fn statements_are_counted_under_both_names() {
    let server = company();
    let text = server.sign_in("olga").open("/metrics").html;
    let value = |name: &str| {
        text.lines().find_map(|it| it.strip_prefix(name)).unwrap().parse::<u64>().unwrap()
    };
    assert!(text.contains("# TYPE portreeve_database_queries_total counter"));
    assert!(value("portreeve_database_queries ") > 0);
    assert_eq!(value("portreeve_database_queries_total "), value("portreeve_database_queries "));
}
