use std::net::{Ipv4Addr, SocketAddr};

use serde_json::json;
use socket2::{Domain, Socket, Type};

use super::company::*;
use crate::support::{Browser, Page, Server, eventually};

/// A port that is the test's own, and refuses connections until it is told to listen.
fn router() -> (Socket, String) {
    let socket = Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
    socket.bind(&SocketAddr::from((Ipv4Addr::LOCALHOST, 0)).into()).unwrap();
    let port = socket.local_addr().unwrap().as_socket().unwrap().port();
    (socket, port.to_string())
}

fn set_router(browser: &Browser, subscriber: &str, address: &str, ports: &str) -> Page {
    let form = browser.open(subscriber).click("Edit router").form("Save router");
    form.set("address", address).set("ports", ports).submit()
}

fn switch_on(acme: &Browser) {
    let page = acme.open(&acme.path_of("/resellers", "Acme")).click("Set up the check");
    page.form("Save").set("enabled", "true").submit().expect(303);
}

fn watching() -> (Server, Browser, String) {
    let server = company();
    set(&server, "wan_ranges", "127.0.0.0/8");
    set(&server, "wan_seconds", "1");
    let (acme, suki) = (server.sign_in("acme"), subscriber(&server, "suki", json!({})));
    (server, acme, suki)
}

fn await_another_check(server: &Server, browser: &Browser, subscriber: &str) {
    server.sql("UPDATE routers SET finding = 'as before'");
    eventually("another check", || {
        (!browser.open(subscriber).text().contains("as before")).then_some(())
    });
}

#[test]
fn an_outage_opens_and_closes_and_is_told_once_each_way() {
    let ((server, acme, suki), (socket, port)) = (watching(), router());
    let _second = Server::start(server.install.clone(), &[]);
    set(&server, "wan_misses", "100");
    set_router(&acme, &suki, "127.0.0.1", &port).follow().shows("Check is off");
    switch_on(&acme);
    comes_to_show(&acme, &suki, "Missed a check");
    acme.open("/").hides("Outages");

    set(&server, "wan_misses", "3");
    comes_to_show(&acme, &suki, "Router Down").shows("None of its ports is open");
    acme.open("/").shows("1 router down suki");
    server.sign_in("rival").open("/").hides("suki");
    await_another_check(&server, &acme, &suki);

    socket.listen(128).unwrap();
    comes_to_show(&acme, &suki, "Router Up");
    await_another_check(&server, &acme, &suki);
    acme.open("/").hides("Outages");
    let told = acme.open("/inbox").texts("tbody th");
    assert_eq!(told.len(), 2, "{told:?}");
    assert!(told[0].contains("suki is back up") && told[1].contains("suki is down"));
    server.sign_in("rival").open("/inbox").hides("suki");
}

#[test]
fn only_listed_ranges_are_probed() {
    let ((server, acme, suki), (socket, port)) = (watching(), router());
    socket.listen(128).unwrap();
    socket.set_nonblocking(true).unwrap();
    set_router(&acme, &suki, "127.0.0.1", &port).expect(303);
    server.sign_in("rival").post(&format!("{suki}/router"), &[("address", "")]).expect(404);

    set(&server, "wan_ranges", "");
    set_router(&acme, &suki, "127.0.0.2", "").expect(422).shows("outside the ranges");
    switch_on(&acme);
    comes_to_show(&acme, &suki, "Not checked: 127.0.0.1 is outside the ranges");
    assert!(socket.accept().is_err());
}

#[test]
fn without_ports_a_ping_decides_or_the_page_says_why_it_cannot() {
    let (_server, acme, suki) = watching();
    set_router(&acme, &suki, "127.0.0.1", "").expect(303);
    switch_on(&acme);
    let page = comes_to_show(&acme, &suki, "It has no ports to check");
    match page.text().contains("ICMP is not permitted") {
        true => page.shows("Router Not checked"),
        false => page.shows("Router Up").shows("It answers ping"),
    };
}
