use super::company::*;
use crate::support::{Browser, Page};

fn names(page: &Page) -> Vec<String> {
    page.texts("tbody th")
}

#[test]
fn next_goes_on_from_the_last_row_whatever_was_added_before_it() {
    let company = Company::new();
    company.add_subscribers(100..1300);
    let acme = company.sign_in("acme");
    let first = acme.open("/subscribers").shows("1–50 of 1200");
    acme.open("/subscribers?status=unpaid").shows("1–50 of more than 1000");
    acme.open("/subscribers?q=sub").shows("1–50 of more than 200");
    assert_eq!(names(&first)[49], "sub-0149");
    company.add_subscribers(0..10);
    let second = first.click("Next").shows("51–100 of 1210");
    assert_eq!(names(&second)[0], "sub-0150");
    assert_eq!(names(&second.click("Previous"))[0], "sub-0000");
    assert_eq!(names(&second.click("Paid until")).len(), 50);
    assert!(!second.link("Paid until").contains("after"));
    let last = acme.open("/subscribers?page=25").shows("1201–1210 of 1210").hides("Next");
    assert_eq!(names(&last)[9], "sub-1299");
}

/// The least of several tries, since the server's own jobs send some too.
fn queries(company: &Company, who: &Browser, path: &str) -> u64 {
    let sent = || company.metric("database_queries");
    let tries = (0..7).map(|_| {
        let before = sent();
        who.open(path);
        sent() - before
    });
    tries.min().unwrap()
}

#[test]
fn a_full_page_takes_one_query_more_than_a_short_one_at_most() {
    let company = Company::new();
    company.add_subscribers(0..2);
    let ada = company.sign_in("ada");
    let lists =
        ["/", "/users", "/users?q=sub", "/subscribers", "/resellers", "/services", "/audit"];
    let short = lists.map(|path| queries(&company, &ada, path));
    company.add_subscribers(2..300);
    for (path, short) in lists.into_iter().zip(short) {
        let full = queries(&company, &ada, path);
        // The one counts the rows ahead.
        assert!(short > 0 && full <= short + 1, "{path}: {short}, then {full}");
    }
}
