//! A server that is killed, and one that is asked to stop.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use super::shop::{RENEW, Shop, Traffic, assert_books_whole};
use crate::integration::client::token;
use crate::support::{Install, Server, eventually};

#[test]
fn kill_9_during_renewals_loses_nothing_that_was_acknowledged() {
    let mut shop = Shop::on(Install::new());
    let mut sent = Vec::new();
    for _ in 0..4 {
        let traffic = Traffic::of(&shop.olga, |traffic| {
            traffic.wait_for(15);
            shop.server.process.kill().unwrap();
            shop.server.process.wait().unwrap();
        });
        shop.server = Server::start(shop.server.install.clone(), &[]);
        shop.olga = shop.olga.at(&shop.server);
        sent.extend(traffic.acknowledged.into_inner().unwrap());
        assert_books_whole(&shop.server, &sent);

        // Whether or not these got through, sending them again leaves each made once.
        for key in traffic.unanswered.into_inner().unwrap() {
            shop.renew(&key).expect(200);
            sent.push(key);
        }
        assert_eq!(assert_books_whole(&shop.server, &sent), sent.len());
    }
}

#[test]
fn sigterm_takes_no_new_request_and_finishes_the_one_in_hand() {
    let mut shop = Shop::on(Install::new());
    let address = shop.server.url.replace("http://", "");
    let mut in_hand = TcpStream::connect(&address).unwrap();
    let head = format!(
        "POST {RENEW} HTTP/1.1\r\nhost: {address}\r\nauthorization: Bearer {}\r\nidempotency-key: last\r\n\
         content-type: application/json\r\ncontent-length: 2\r\nexpect: 100-continue\r\n\r\n",
        token(&shop.server, "olga", &[])
    );
    in_hand.write_all(head.as_bytes()).unwrap();
    let mut go_on = [0; 25];
    in_hand.read_exact(&mut go_on).unwrap();
    assert_eq!(&go_on, b"HTTP/1.1 100 Continue\r\n\r\n");

    let signal = format!("kill -TERM {}", shop.server.process.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    eventually("the port closes", || TcpStream::connect(&address).err());
    in_hand.write_all(b"{}").unwrap();
    let mut answer = String::new();
    in_hand.read_to_string(&mut answer).unwrap();
    assert!(answer.starts_with("HTTP/1.1 200") && answer.contains("2091-01-02"), "{answer}");
    drop(in_hand);

    assert!(eventually("the server ends", || shop.server.process.try_wait().unwrap()).success());
    assert_eq!(assert_books_whole(&shop.server, &["last".into()]), 1);
}
