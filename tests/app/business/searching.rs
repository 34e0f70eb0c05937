//! A search finds what is there now.

use super::company::*;
use crate::operation::released;
use crate::support::{Browser, Server};

fn found(who: &Browser, query: &str) -> Vec<String> {
    who.open(&format!("/users?q={query}")).texts("tbody th")
}

fn company_with_three() -> Company {
    let company = Company::new();
    company.add_subscribers(0..3);
    company
}

#[test]
fn a_text_edited_by_another_process_is_found_at_once_and_the_old_one_is_not() {
    let company = company_with_three();
    let acme = company.sign_in("acme");
    for (column, old, new) in [
        ("full_name", "Quokka", "Wombat"),
        ("email", "numbat@example.com", "bilby@example.com"),
        ("phone", "55501", "55502"),
    ] {
        for text in [old, new] {
            company.import(&format!("username,{column}"), &format!("sub-0001,{text}"));
            assert_eq!(found(&acme, text), ["sub-0001"]);
        }
        assert_eq!(found(&acme, old), [""; 0]);
    }
    // The metric of a removed index stays, for dashboards that read it.
    assert_eq!(company.metric("search_index_accounts"), 0);
}

#[test]
fn new_moved_and_deleted_accounts_take_their_places_at_once() {
    let company = company_with_three();
    let [acme, ada, zed] = ["acme", "ada", "zed"].map(|name| company.sign_in(name));
    company.subscriber("sub-0001b", "North");
    assert_eq!(found(&acme, "sub-0001"), ["sub-0001", "sub-0001b"]);
    company.import("username,reseller", "sub-0002,Zenith");
    company
        .root
        .post(&format!("{}/delete", company.user("sub-0000").replace("users", "subscribers")), &[])
        .expect(303);
    assert_eq!(found(&acme, "sub-"), ["sub-0001", "sub-0001b"]);
    assert_eq!(found(&company.root, "sub-&sort=-name"), ["sub-0002", "sub-0001b", "sub-0001"]);
    assert_eq!(found(&zed, "sub-"), ["sub-0002"]);

    company.apply(r#"resellers = [{ name = "Acme", admin = "zed" }]"#);
    ada.open("/users?q=sub-").hides("sub-0").hides("1–");
    assert_eq!(found(&zed, "sub-"), ["sub-0001", "sub-0001b", "sub-0002"]);
}

#[test]
fn after_a_large_change_a_search_is_right() {
    let company = company_with_three();
    company.add_subscribers(3..300);
    let expected: Vec<_> = (290..300).map(|n| format!("sub-0{n}")).collect();
    assert_eq!(found(&company.root, "sub-029"), expected);
}

#[test]
fn a_database_put_back_under_a_running_server_is_searched_as_it_is() {
    let company = Company::new();
    company.import("username,reseller,full_name", "sub-0000,Acme,Quokka");
    company.sql(
        "UPDATE accounts SET full_name = '', search = username WHERE username = 'sub-0000'; \
         DELETE FROM touches WHERE revision = (SELECT revision FROM panel); \
         DELETE FROM history_times WHERE revision = (SELECT revision FROM panel); \
         UPDATE panel SET revision = revision - 1",
    );
    company.root.open("/subscribers?status=expired");
    // It takes the revision that memory had.
    company.add_subscribers(1..2);
    assert_eq!(found(&company.root, "quokka"), [""; 0]);
    assert_eq!(found(&company.root, "sub-"), ["sub-0000", "sub-0001"]);
}

#[test]
fn every_list_ignores_accents_the_order_of_words_and_a_phones_punctuation() {
    let company = Company::new();
    company.apply(
        "resellers = [{ name = 'Đà Nẵng Net' }]\nroles = [{ name = 'Técnico de red' }]\n\
         users = [{ username = 'dn', type = 'reseller', reseller = 'Đà Nẵng Net' }]",
    );
    company.import(
        "username,full_name,phone,reseller,service",
        "núñez.jose,José García López,+1 202 555 0143,Acme,Fibre\nx2,أحمد علي,,Acme,",
    );
    company.fund("Acme", "100");
    renewal_form(&company.root, &company.root.path_of("/subscribers", "núñez.jose"))
        .submit()
        .expect(303);
    let token = company.ok(&["token", "create", "acme", "--name", "script"]);
    let api = company.visitor().with_header("authorization", &format!("Bearer {}", token.trim()));
    let ask = |who: &Browser, path: &str, typed: &str| {
        who.open(&format!(
            "{path}?q={}",
            form_urlencoded::byte_serialize(typed.as_bytes()).collect::<String>()
        ))
    };
    let [acme, zed] = ["acme", "zed"].map(|name| company.sign_in(name));
    for typed in ["jose", "José López", "lopez jose", "2025550143", "202-555-0143", "٢٠٢٥٥٥٠١٤٣"]
    {
        for list in ["/subscribers", "/users"] {
            assert_eq!(names(&ask(&acme, list, typed)), ["núñez.jose"], "{typed}");
            assert_eq!(names(&ask(&zed, list, typed)), [""; 0], "{typed}");
        }
        ask(&acme, "/search", typed).shows("núñez.jose");
        ask(&acme, "/transactions", typed).shows("núñez.jose");
        assert!(ask(&api, "/api/v1/subscribers", typed).html.contains("García"), "{typed}");
    }
    assert_eq!(names(&ask(&acme, "/subscribers", "علي احمد")), ["x2"]);
    ask(&company.root, "/audit", "jose nunez").shows("núñez.jose");
    for list in ["/resellers", "/choices/resellers"] {
        assert!(ask(&company.root, list, "nang da").html.contains("Đà Nẵng Net"));
    }
    ask(&company.root, "/permissions", "red tecnico").shows("Técnico de red");

    // A search is lenient, but these are still two names.
    company.subscriber("nunez.jose", "Acme");
    assert_eq!(names(&ask(&acme, "/subscribers", "nunez")).len(), 2);
}

#[test]
fn rows_from_before_an_upgrade_are_found_too() {
    let install = released::at_migration_6();
    install.sql(
        "UPDATE accounts SET full_name = 'Søren Éide', phone = '+47 912 34 567', \
         search = 'suki\nsøren éide\n\n+47 912 34 567' WHERE username = 'suki'; \
         UPDATE ledger SET note = 'Façade', search = search || ' façade'; \
         UPDATE audit SET target_key = 'zoë' WHERE target_name = 'mover';",
    );
    let server = Server::start(install, &[]);
    let root = server.sign_in("olga");
    for typed in ["eide+soren", "91234567", "s%C3%B8ren+%C3%A9"] {
        assert_eq!(found(&root, typed), ["suki"], "{typed}");
    }
    root.open("/transactions?q=facade").shows("Façade");
    root.open("/audit?q=zoe").shows("mover");
    root.open("/audit?target=zoe").shows("mover");
}
