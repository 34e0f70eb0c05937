//! Property tests for the notification parsers.

use proptest::prelude::*;

use super::typing::near;
use super::{accepted, reads_back};
use crate::domain::notifications::{apprise, endpoint, router, template};
use crate::domain::settings::{APPRISE_HOSTS, APPRISE_SCHEMES};
use crate::domain::{IpList, Settings, phone};

const TARGETS: &[&str] = &[
    "ntfy://topic",
    "tgram://123:abc/456",
    "json://user:secret@hooks.example.com/path",
    "NTFY://hooks.example.com/topic",
    "json://other.example.com",
];
const ENDPOINTS: &[&str] = &[
    "https://push.example.com/a?b",
    "http://192.0.2.1:80/",
    "https://[2001:db8::1]/",
    "https://0xc0000201/",
];

proptest! {
    #[test]
    fn templates(typed in near(&["Due {paid_until}: {amount}", "{name},\r\n{{service}} {", "{nmae}"])) {
        let fields = template::INVOICE_FIELDS;
        if let Some(wording) = reads_back(&typed, |it| template::parse(it, fields), String::clone) {
            // Filling each placeholder with its own `{name}` must reproduce the template.
            let values: Vec<_> = fields.iter().map(|&field| (field, format!("{{{field}}}"))).collect();
            prop_assert_eq!(template::fill(&wording, &values), wording);
        }
    }

    #[test]
    fn apprise_targets(typed in near(TARGETS)) {
        let allowed = [(APPRISE_SCHEMES, "ntfy, tgram, json"), (APPRISE_HOSTS, "hooks.example.com")];
        let settings = Settings::new(allowed.map(|(key, value)| (key.into(), value.into())).into());
        let parsed = apprise::target(&typed, &settings);
        prop_assert!(!parsed.as_ref().is_err_and(|refusal| refusal.contains("secret")));
        if let Some(target) = reads_back(&typed, |it| apprise::target(it, &settings), String::clone) {
            prop_assert!(target.matches("://").count() == 1 && !target.contains([' ', ',', '?', '\\']));
            if target.starts_with("json") {
                let host = url::Url::parse(&target).unwrap().host_str().unwrap().to_lowercase();
                prop_assert_eq!(host, "hooks.example.com");
            }
        }
    }

    #[test]
    fn push_endpoints(typed in near(ENDPOINTS)) {
        if let Some(url) = accepted(endpoint::parse(&typed, &IpList::default())) {
            prop_assert!(url.scheme() == "https" && url.username().is_empty());
            if let Some(url::Host::Ipv4(it)) = url.host() {
                prop_assert!(!(it.is_loopback() || it.is_private() || it.is_link_local() || it.is_documentation()));
            }
        }
    }

    #[test]
    fn router_addresses(typed in near(&["192.0.2.7", "::ffff:192.0.2.255", "198.51.100.1"])) {
        let allowed = IpList::parse("192.0.2.0/24").unwrap();
        if let Some(address) = reads_back(&typed, |it| router::address(it, &allowed), |it| it.to_string()) {
            prop_assert!(address.to_string().starts_with("192.0.2."));
        }
    }

    #[test]
    fn router_ports(typed in near(&["443", "80, 443 8080,80", "1 2 3 4 65535"])) {
        let write = |ports: &Vec<u16>| ports.iter().map(|port| format!("{port} ")).collect();
        if let Some(ports) = reads_back(&typed, router::ports, write) {
            prop_assert!(ports.len() <= 5 && !ports.contains(&0) && ports.is_sorted_by(|a, b| a < b));
        }
    }

    #[test]
    fn phone_numbers(typed in near(&["+1 (202) 555-0100", "001.202.555.0100"])) {
        if let Some(number) = reads_back(&typed, |it| phone::dialable(it, None), String::clone) {
            prop_assert!(number.len() <= 16 && number[1..].bytes().all(|it| it.is_ascii_digit()));
        }
    }
}
