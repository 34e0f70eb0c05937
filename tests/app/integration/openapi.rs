//! The OpenAPI document tells the truth.

use std::collections::BTreeSet;

use serde_json::json;

use super::client::{Answer, Client, token};
use super::company::company;
use super::peers::peer;

/// Most requests name rows that exist, or they would get no further than a 404.
const SCHEMATHESIS_CONFIG: &str = r#"
[dictionaries.names]
values = ["sam", "suki", "Acme", "Acme East", "Mapper", "Fibre", "north"]

[dictionaries.tags]
values = ["*"]

[parameters]
"header.If-Match" = { dictionary = "tags", probability = 0.8 }
"path.name" = { dictionary = "names", probability = 0.8 }
"#;

#[test]
fn the_document_lists_exactly_the_apis_routes() {
    let server = company();
    let document = server.visitor().get("/api/openapi.json").json(200);
    let mut documented = BTreeSet::new();
    for (path, operations) in document["paths"].as_object().unwrap() {
        let methods = operations.as_object().unwrap().keys();
        documented.extend(methods.map(|method| format!("{}\t{path}", method.to_uppercase())));
    }
    let table = server.ok(&["routes"]);
    let routes = table.lines().map(|line| line.rsplit_once('\t').unwrap().0.to_owned());
    let served = routes.filter(|it| it.contains("\t/api/") && !it.ends_with("openapi.json"));
    assert_eq!(documented, served.collect());
}

#[test]
#[ignore = "needs schemathesis"]
fn schemathesis_finds_no_server_error_and_no_mismatch() {
    let server = company();
    let olga = Client::of(&server, "olga");
    olga.post("/api/v1/services", json!({ "name": "Fibre", "price": "0", "days": 1 })).json(201);
    olga.patch("/api/v1/subscribers/suki", json!({ "service": "Fibre" })).json(200);
    server.file("schemathesis.toml", SCHEMATHESIS_CONFIG);
    let checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance";
    let secret = token(&server, "olga", &[]);
    // Deletions come last, so that the other requests still find their rows.
    for selection in ["--exclude-method", "--include-method"] {
        let output = peer("schemathesis", server.folder.path())
            .args(["run", &format!("{}/api/openapi.json", server.url), "--url", &server.url])
            .args(["--header", &format!("Authorization: Bearer {secret}")])
            .args(["--checks", checks, "--phases", "coverage,fuzzing", "--max-examples", "15"])
            .args(["--generation-deterministic", "--suppress-health-check", "all"])
            .args(["--max-redirects", "0", "--no-color", selection, "DELETE"])
            .output()
            .unwrap();
        let report =
            String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
        println!("{report}");
        assert!(output.status.success());
    }
    // Had the token stopped working on the way, every answer would have been a documented 401.
    olga.read("/api/v1/users");
    server.ok(&["audit", "verify"]);
}

#[test]
fn every_body_is_marked_as_required() {
    let server = company();
    let document: serde_json::Value =
        serde_json::from_str(&server.sign_in("olga").open("/api/openapi.json").html).unwrap();
    let operations = document["paths"]
        .as_object()
        .unwrap()
        .values()
        .flat_map(|it| it.as_object().unwrap().values());
    let bodies: Vec<_> = operations.filter_map(|it| it.get("requestBody")).collect();
    assert!(bodies.len() > 20 && bodies.iter().all(|it| it["required"] == true));
}
