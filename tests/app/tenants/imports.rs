//! One tenant's imports leave room for the others'.

use std::io::Read;
use std::net::TcpStream;

use super::company;
use crate::spreadsheets::{ask, confirm, preview};
use crate::support::{Browser, eventually};

/// Holds a slot by announcing a body and sending none of it.
fn stall(who: &Browser) -> TcpStream {
    let head = "POST /subscribers/import HTTP/1.1\r\nContent-Length: 90000000\r\n\
                Content-Type: multipart/form-data; boundary=edge";
    // A probe may get the slot first, and then the upload is begun again.
    eventually("an upload has a slot", || {
        let upload = ask(who, head);
        (0..5)
            .any(|_| preview(who, "subscribers", "username\n").html.contains("still running"))
            .then_some(upload)
    })
}

#[test]
fn no_tenant_holds_every_slot_and_a_stalled_upload_loses_its_own() {
    let server = company();
    let [acme, east, apex, ada, bolt, direct, root] =
        ["acme", "east", "apex", "ada", "bolt", "direct", "olga"].map(|name| server.sign_in(name));
    let status = |who: &Browser| preview(who, "subscribers", "username\n").status;

    let mut first = stall(&acme);
    preview(&east, "subscribers", "username\n").expect(409).shows("Other imports are running");
    let _second = stall(&apex);
    assert_eq!([&ada, &direct].map(status), [409, 200]);
    let _third = stall(&bolt);
    assert_eq!([&direct, &root].map(status), [409, 200]);

    let mut status_line = [0; 12];
    first.read_exact(&mut status_line).unwrap();
    assert_eq!(&status_line, b"HTTP/1.1 408");
    eventually("the slot is free again", || (status(&east) == 200).then_some(()));
}

#[test]
fn a_tenants_preview_in_several_turns_matches_its_import() {
    let server = company();
    let acme = server.sign_in("acme");
    let rows: String = (0..4100).rev().map(|it| format!("new-{it}\n")).collect();
    preview(&acme, "subscribers", format!("username\n{rows}new-7\nnew-999\n"))
        .expect(422)
        .shows("line 4094 too");
    confirm(preview(&acme, "subscribers", format!("username\n{rows}"))).shows("4100 added");
}
