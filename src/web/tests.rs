//! Property tests for the request parsers.

use std::net::{IpAddr, SocketAddr};

use actix_web::test::TestRequest;
use proptest::collection::vec;
use proptest::prelude::*;

use super::PublicUrl;
use super::http::client_address;
use super::http::context::local_path;
use super::http::params::Params;
use crate::domain::IpList;
use crate::domain::tests::accepted;
use crate::domain::tests::typing::near;

const HOPS: &[&str] =
    &["198.51.100.7, 127.0.0.2", "\"[2001:db8::1%eth0]:443\"", "192.0.2.1:4711,unknown"];

fn client(peer: IpAddr, forwarded: &str) -> Option<IpAddr> {
    let value: Vec<u8> = forwarded.bytes().filter(|byte| !byte.is_ascii_control()).collect();
    let request = TestRequest::default().peer_addr(SocketAddr::new(peer, 1));
    let request = request.insert_header(("x-forwarded-for", value)).to_http_request();
    client_address::of(&request, &IpList::parse("127.0.0.0/8").unwrap())
}

fn untrusted() -> impl Strategy<Value = IpAddr> {
    any::<IpAddr>().prop_filter("trusted", |address| !address.to_canonical().is_loopback())
}

proptest! {
    #[test]
    fn nothing_that_a_client_claims_changes_its_address(claimed in near(HOPS), address in untrusted()) {
        let (proxy, real) = (IpAddr::from([127, 0, 0, 1]), Some(address.to_canonical()));
        prop_assert_eq!(client(address, &claimed), real);
        prop_assert_eq!(client(proxy, &format!("{claimed}, {address}")), real);
        prop_assert_eq!(client(proxy, &format!("{claimed},{}", SocketAddr::new(address, 80))), real);
    }

    #[test]
    fn a_hop_is_read_from_its_own_text(hop in near(HOPS)) {
        let proxy = IpAddr::from([127, 0, 0, 1]);
        if let Some(found @ IpAddr::V4(_)) = client(proxy, &hop).filter(|&it| it != proxy) {
            let sent = hop.replace(|c: char| c.is_ascii_control(), "");
            prop_assert!(sent.contains(&found.to_string()));
        }
    }

    #[test]
    fn parameters_survive_a_link(pairs in vec((near(&["q", "roles[0].role"]), near(&["a b", "50%+&="])), 0..4)) {
        let link = pairs.iter().cloned().collect::<Params>().link("/users");
        let read = Params::parse(link.split_once('?').unwrap_or_default().1.as_bytes());
        let filled = pairs.iter().filter(|(_, value)| !value.is_empty());
        let expected: Params = filled.map(|(name, value)| (name, value.replace('\0', "\u{1}"))).collect();
        prop_assert!(read.iter().eq(expected.iter()));
        prop_assert_eq!(local_path(&link), &link);
    }

    #[test]
    fn no_value_holds_a_nul(encoded in near(&["q=a%00b&page=2", "a=%ff&=&b"])) {
        prop_assert!(Params::parse(encoded.as_bytes()).iter().all(|(_, value)| !value.contains('\0')));
    }

    #[test]
    fn a_path_to_return_to_stays_on_the_site(wanted in near(&["/users?q=a", "//example.org", "/\\example.org"])) {
        let site = url::Url::parse("https://panel.example.com/login").unwrap();
        prop_assert_eq!(site.join(local_path(&wanted)).unwrap().origin(), site.origin());
    }

    #[test]
    fn a_public_url_is_an_origin(typed in near(&["https://panel.example.com/", "http://[::1]:8080"])) {
        if let Some(site) = accepted(PublicUrl::parse(&typed)) {
            let link = url::Url::parse(&site.join("/login")).unwrap();
            prop_assert_eq!((link.host_str(), link.path(), link.username()), (Some(site.host()), "/login", ""));
        }
    }
}
