//! Oversized input is refused before any work is done on it.

use std::io::Cursor;

use image::{ImageBuffer, ImageFormat, Rgba};
use serde_json::json;

use super::company;
use crate::integration::client::{Answer, Client};
use crate::spreadsheets::preview;
use crate::support::Page;

/// Normalising makes 18 letters of each.
fn swelling(characters: usize) -> String {
    "\u{FDFA}".repeat(characters)
}

fn names_a_limit(page: &Page) -> bool {
    [400, 413, 422].contains(&page.status) && page.html.contains("limit of")
}

#[test]
fn every_route_refuses_oversized_values() {
    let server = company();
    let (root, api) = (server.sign_in("olga"), Client::of(&server, "olga"));
    let (before, csrf, table) = (server.export(), root.csrf(), server.ok(&["routes"]));
    let public_csrf =
        root.open("/login/forgot").attributes("main form input[name=csrf]", "value").remove(0);
    let (long, mut large_bodies, mut faults) = (swelling(1000), Vec::new(), Vec::new());
    let query = form_urlencoded::byte_serialize(long.as_bytes()).collect::<String>();
    let routes = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    for route in routes.filter(|it| !it[1].starts_with("/static") && it[1] != "/healthz") {
        let (method, takes_json) = (route[0], route[2].starts_with("(token)"));
        let segments = route[1].split('/').map(|it| if it.starts_with('{') { "1" } else { it });
        let (path, what) = (segments.collect::<Vec<_>>().join("/"), route.join(" "));
        let who = if takes_json { &api.0 } else { &root };
        let csrf = if route[2] == "(public)" { &public_csrf } else { &csrf };
        let send = |who: &crate::support::Browser, path: &str, value: &str| match method {
            "GET" => who.get(path),
            _ if takes_json => who.send(
                method,
                path,
                "application/json",
                json!({"any": [value]}).to_string().into(),
            ),
            _ => who.post_raw(path, &[("csrf", csrf.as_str()), ("any", value)]),
        };
        let mut pages = vec![
            send(&who.with_header("x-any", &"x".repeat(17_000)), &path, ""),
            send(who, &format!("{path}?any={}", "x".repeat(17_000)), ""),
        ];
        // These read nothing from the query but an address, and RADIUS drops any value over 253 bytes.
        let is_radius = path.starts_with("/radius/");
        if !path.starts_with("/access/") && !is_radius {
            pages.push(send(who, &format!("{path}?any={query}"), ""));
        }
        // The body of a DELETE or a Disconnect is never parsed, so only its size has a limit.
        let ignores_body = method == "DELETE" || (takes_json && path.ends_with("/disconnect"));
        if method != "GET" && !ignores_body && !is_radius {
            pages.push(send(who, &path, &swelling(6000)));
        }
        if method != "GET" {
            let page = send(who, &path, &"x".repeat(300_000));
            let takes_more = page.status != 413;
            large_bodies.extend(takes_more.then(|| route[1].to_owned()));
            pages.extend((method != "DELETE" || !takes_more).then_some(page));
        }
        let accepted = pages.iter().enumerate().filter(|(_, page)| !names_a_limit(page));
        faults.extend(accepted.map(|(at, page)| format!("{what}, request {at}: {}", page.status)));
    }
    assert_eq!(faults, [""; 0]);
    // These answer 400 where others answer 413.
    large_bodies.retain(|path| !path.starts_with("/access/") && !path.starts_with("/radius/"));
    large_bodies.sort();
    large_bodies.dedup();
    let expected = [
        "/api/v1/apps/{id}",
        "/api/v1/roles",
        "/api/v1/roles/{name}",
        "/api/v1/users",
        "/api/v1/users/{name}",
        "/catalog/upload",
        "/resellers/{id}/branding",
        "/subscribers/import",
        "/subscribers/import/confirm",
        "/users/import",
        "/users/import/confirm",
    ];
    assert_eq!(large_bodies, expected);
    assert_eq!(server.export(), before);
}

#[test]
fn a_subscribers_15_megabytes_are_refused_unread() {
    let server = company();
    let fields = [("email", &*swelling(15_000_000 / 9))];
    server
        .sign_in("suki")
        .post("/account/notifications/sources", &fields)
        .expect(413)
        .shows("256 kB");
}

#[test]
fn oversized_cells_are_refused_by_line_and_ignored_columns_may_be_long() {
    let server = company();
    let acme = server.sign_in("acme");
    let rows = format!("username\nfine\n{}", format!("{}\n", swelling(100)).repeat(150));
    let page =
        preview(&acme, "subscribers", rows).expect(422).shows("line 3, username: This is longer");
    page.shows("line 102,").hides("line 103,");
    preview(&acme, "subscribers", format!("username,remarks\nfine,{}\n", swelling(9000)))
        .expect(200);
}

#[test]
fn long_lists_are_refused_whole_and_errors_stop_at_a_hundred() {
    let server = company();
    let ada = Client::of(&server, "ada");
    let post = |count: usize| {
        let body =
            json!({"username": "new", "type": "support", "blocked_sources": vec!["x"; count]});
        ada.post("/api/v1/users", body)
    };
    post(4_000_000).expect(413);
    post(2001).expect(422).shows("at most 2000 entries");
    assert!((1..=100).contains(&post(2000).problem(422).lines().count()));

    let permissions: Vec<_> =
        (0..4000).map(|it| json!({"code": format!("own.{it}"), "effect": "?"})).collect();
    let refused = ada.send("PUT", "/api/v1/apps/own", &json!({ "permissions": permissions }));
    assert!((1..=100).contains(&refused.problem(422).lines().count()));
    let permissions: Vec<_> = (0..5001).map(|it| json!({"code": format!("own.{it}")})).collect();
    ada.send("PUT", "/api/v1/apps/own", &json!({ "permissions": permissions }))
        .expect(422)
        .shows("5000");

    let manifest = format!("[[apps]]\nid = \"own\"\nname = \"{}\"", swelling(1000));
    let upload =
        server.sign_in("ada").open("/catalog/upload").form("Preview").set("manifest", &manifest);
    upload.submit().expect(422).shows("line 3").shows("limit of 16 kB");
}

#[test]
fn an_address_list_has_256_entries_at_most() {
    let server = company();
    let set = |count: u32| {
        let list: Vec<String> =
            (0..count).map(|it| format!("10.0.{}.{}", it / 256, it % 256)).collect();
        Client::of(&server, "ada").patch("/api/v1/resellers/Apex", json!({ "allowed_ips": list }))
    };
    set(257).expect(422).shows("at most 256");
    set(256).expect(200);
    assert!(!server.sign_in("olga").open("/audit").html.contains("10.0.0.255"));
}

#[test]
fn a_name_in_a_question_is_short() {
    let server = company();
    let question = crate::integration::client::may(&swelling(100), "maps.view");
    Client::of(&server, "ada").evaluate(question).expect(400).shows("subject.id");
}

#[test]
fn a_logo_that_takes_too_much_memory_to_decode_is_refused() {
    let server = company();
    // Only the header is needed to know the size, so a small image is made to claim it.
    let mut png = Cursor::new(Vec::new());
    ImageBuffer::<Rgba<u16>, _>::new(4096, 1).write_to(&mut png, ImageFormat::Png).unwrap();
    let mut png = png.into_inner();
    png[20..24].copy_from_slice(&4096_u32.to_be_bytes());
    let mut checksum = flate2::Crc::new();
    checksum.update(&png[12..29]);
    png[29..33].copy_from_slice(&checksum.sum().to_be_bytes());

    let ada = server.sign_in("ada");
    let form = ada.open(&ada.path_of("/resellers", "Acme")).click("Branding").form("Save");
    form.submit_with_file("logo", "logo.png", &png).expect(422).shows("64 MB to decode");
}

#[test]
fn the_dashboards_sums_stop_short_of_overflowing() {
    let server = company();
    let api = Client::of(&server, "olga");
    api.post("/api/v1/services", json!({"name": "Dear", "price": "1000.00", "months": 1}))
        .expect(201);
    api.patch("/api/v1/resellers/Acme", json!({"credit": "9000.00"})).expect(200);
    api.patch("/api/v1/subscribers/suki", json!({"service": "Dear"})).expect(200);
    let renew = |key: &str| {
        api.with_header("idempotency-key", key).post("/api/v1/subscribers/suki/renew", json!({}))
    };
    renew("first").expect(200);
    server.sql(&format!("UPDATE tallies SET amount = {} WHERE kind = 'renewals'", i64::MAX / 2));
    renew("second").expect(200);
    let root = server.sign_in("olga");
    root.open("/").shows("2 renewals").shows("46 116 860 184 273 879.03");

    // A new time zone counts them again, from the ledger.
    server.sql(&format!("UPDATE ledger SET amount = -{}", i64::MAX - 1));
    server.ok(&["settings", "set", "general.time_zone", "Asia/Tokyo"]);
    root.open("/").shows("2 renewals");
}
