use super::company::*;
use crate::support::{Browser, PASSWORD};

fn behind_a_proxy() -> Company {
    Company::serving(&["--trusted-proxies", "127.0.0.1"])
}

fn allow(company: &Company, list: &str) {
    let form = company.root.open(&company.reseller("Acme")).click("Edit").form("Save");
    form.set("allowed_ips", list).submit().expect(303);
}

fn from(browser: &Browser, address: &str) -> Browser {
    browser.with_header("x-forwarded-for", address)
}

#[test]
fn a_list_is_checked_when_it_is_saved() {
    let company = Company::new();
    let form = company.root.open(&company.reseller("Acme")).click("Edit").form("Save");
    for bad in ["192.0.2.300", "192.0.2.0/33", "2001:db8::/129", "example.com"] {
        let form = form.clone().set("allowed_ips", &format!("192.0.2.1, {bad}"));
        company.refuses(422, || form.submit()).shows(bad);
    }
    allow(&company, "192.0.2.1,\r\n2001:db8::/32");
    company.root.open(&company.reseller("Acme")).shows("192.0.2.1").shows("2001:db8::/32");
}

#[test]
fn the_list_binds_all_of_a_resellers_staff_at_login_and_no_subscriber() {
    let company = behind_a_proxy();
    company.apply(
        r#"users = [
          { username = "sue", type = "support", reseller = "Acme" },
          { username = "rita", type = "readonly", reseller = "Acme" },
          { username = "sam", type = "subscriber", reseller = "Acme" },
        ]"#,
    );
    allow(&company, "192.0.2.0/24");
    for name in ["acme", "cole", "sue", "rita"] {
        company.set_password(name);
        let outside = from(&company.visitor(), "198.51.100.7");
        outside.log_in(name, PASSWORD).expect(403).shows("198.51.100.7");
        outside.get("/subscribers").expect(303);
        from(&company.visitor(), "192.0.2.9").log_in(name, PASSWORD).expect(303);
    }
    assert_eq!(company.security_lines().len(), 4);
    company.sign_in("sam").open("/portal");
}

#[test]
fn a_session_that_moves_is_refused_until_it_comes_back() {
    let company = behind_a_proxy();
    let acme = company.sign_in("acme");
    allow(&company, "192.0.2.0/24");
    let (office, cafe) = (from(&acme, "192.0.2.9"), from(&acme, "198.51.100.7"));
    let mut form = subscriber_form(&office, "sam", "Acme");

    cafe.get("/account").expect(403);
    form.browser = cafe;
    company.refuses(403, || form.submit());
    form.browser = office;
    form.submit().expect(303);
}

#[test]
fn the_address_is_found_however_proxies_write_it() {
    let company = behind_a_proxy();
    let acme = company.sign_in("acme");
    allow(&company, "192.0.2.0/24, 2001:db8::/32");
    for (header, status) in [
        ("192.0.2.9:4711", 200),
        ("::ffff:192.0.2.9", 200),
        ("[2001:DB8::1]:443", 200),
        ("198.51.100.7, 192.0.2.9, 127.0.0.1", 200),
        ("192.0.2.9, 198.51.100.7", 403),
        ("192.0.2.9, unknown", 403),
        ("", 403),
    ] {
        assert_eq!(from(&acme, header).get("/").status, status, "{header}");
    }
    from(&from(&acme, "192.0.2.9"), "198.51.100.7").get("/").expect(403);
}

#[test]
fn a_mapped_address_is_ipv4_and_ipv6_loopback_must_be_listed() {
    let company = behind_a_proxy();
    company.set_password("acme");
    allow(&company, "127.0.0.0/8");
    from(&company.visitor(), "::ffff:127.0.0.5").log_in("acme", PASSWORD).expect(303);
    let entry = company.audit("sign_in").remove(0);
    assert!(entry.contains("127.0.0.5") && !entry.contains("ffff"), "{entry}");

    from(&company.visitor(), "::1").log_in("acme", PASSWORD).expect(403);
    allow(&company, "127.0.0.0/8, ::1");
    from(&company.visitor(), "::1").log_in("acme", PASSWORD).expect(303);
}

#[test]
fn an_untrusted_peers_header_is_not_believed() {
    let company = Company::new();
    let acme = company.sign_in("acme");
    allow(&company, "192.0.2.0/24");
    from(&acme, "192.0.2.9").get("/").expect(403).shows("127.0.0.1");
}
