//! Property tests for parsing routes and request paths.

use percent_encoding::percent_decode_str;
use proptest::prelude::*;

use crate::access::{RequestPath, Route};
use crate::domain::PermissionId;
use crate::domain::tests::accepted;
use crate::domain::tests::typing::near;

const ROUTES: &[&str] = &["GET /maps/{id}", "/tiles/**", "post /net/{source}/a%20b/", "/"];
const PATHS: &[&str] =
    &["/admin/users?x=1", "/public/../admin", "/%61dmin;v=1/", "/public/a%20b", "/ADMIN"];

proptest! {
    #[test]
    fn a_route_matches_the_path_that_it_spells(typed in near(ROUTES)) {
        let Some(route) = accepted(Route::parse(&typed)) else { return Ok(()) };
        let words: Vec<&str> = typed.split(' ').filter(|word| !word.is_empty()).collect();
        let method = if words.len() == 2 { words[0] } else { "PUT" };
        if let Some(path) = RequestPath::parse(words[words.len() - 1]) {
            prop_assert_eq!(path.demands(&[(route, PermissionId(1))], method).len(), 1);
        }
    }

    /// Compares with an independent URL parser, which stands in for the app behind the proxy.
    #[test]
    fn no_spelling_of_a_guarded_path_escapes_its_route(uri in near(PATHS)) {
        let Some(path) = RequestPath::parse(&uri) else { return Ok(()) };
        let (open, guarded) = (PermissionId(1), PermissionId(2));
        let routes = [("/**", open), ("/admin/**", guarded)].map(|(it, id)| (Route::parse(it).unwrap(), id));
        let demands = path.demands(&routes, "GET");
        prop_assert!(!demands.is_empty());
        // A request target cannot contain a raw space, and this parser would trim one.
        let url = url::Url::parse(&format!("https://app.example.com{}", uri.replace(' ', "%20"))).unwrap();
        let served = percent_decode_str(url.path()).decode_utf8_lossy().to_lowercase();
        if served.trim_start_matches('/').split(['/', ';']).next() == Some("admin") {
            prop_assert!(demands.contains(&(guarded, None)));
        }
    }
}
