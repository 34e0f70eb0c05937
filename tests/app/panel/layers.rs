//! The shape of the source tree.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// From the top down. A layer imports only from the rows below its own, and the command line
/// starts its neighbours.
const LAYERS: [&[&str]; 6] =
    [&["cli"], &["web", "jobs"], &["actions"], &["store", "clients"], &["access"], &["domain"]];

/// Libraries, each with the one layer that may use it.
const CONFINED: [(&str, &str); 3] = [("diesel", "store"), ("actix", "web"), ("askama", "web")];

fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() { entries(path).into_iter().flat_map(files).collect() } else { vec![path] }
}

/// The first segment of each path that starts at `crate::`, also within `crate::{…}`.
fn imported(code: &str) -> BTreeSet<String> {
    let word = |text: &str| -> String {
        text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut found = BTreeSet::new();
    for rest in code.split("crate::").skip(1) {
        found.insert(word(rest));
        let mut depth = 0;
        for (index, character) in rest.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if depth == 0 {
                break;
            }
            if depth == 1 && matches!(character, '{' | ',') {
                found.insert(word(&rest[index + 1..]));
            }
        }
    }
    found
}

#[test]
fn imports_run_one_way() {
    assert!(imported("use crate::{store::{a, b}, web};").contains("web"));
    let row_of = |layer: &str| LAYERS.iter().position(|row| row.contains(&layer));
    let mut faults = Vec::new();
    for top in entries("src").into_iter().filter(|path| !path.ends_with("main.rs")) {
        let layer = top.file_stem().unwrap().to_str().unwrap();
        let row = row_of(layer).unwrap_or_else(|| panic!("{layer} has no place among the layers"));
        for file in files(top.clone()).iter().filter(|it| it.extension() == Some("rs".as_ref())) {
            let text = fs::read_to_string(file).unwrap();
            let code: String =
                text.lines().filter(|it| !it.trim_start().starts_with("//")).collect();
            let upward = imported(&code)
                .into_iter()
                .filter(|other| other != layer && row_of(other).is_some_and(|its| its <= row));
            // A test may reach behind the store, to make a database of its own.
            let is_test = file.parent().unwrap().ends_with("tests");
            let strays = CONFINED
                .iter()
                .filter(|(name, home)| *home != layer && code.contains(name) && !is_test);
            let used = upward.chain(strays.map(|(name, _)| name.to_string()));
            faults.extend(used.map(|name| format!("{} uses {name}", file.display())));
        }
    }
    assert_eq!(faults, [""; 0]);
}

/// Each source file below `folder`, by its path from `src`, without its comments. Tests are left out.
fn sources(folder: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |file: PathBuf| {
        let text = fs::read_to_string(&file).unwrap();
        let code = text.lines().filter(|it| !it.trim_start().starts_with("//"));
        (
            file.strip_prefix(&root).unwrap().display().to_string(),
            code.collect::<Vec<_>>().join("\n"),
        )
    };
    let rust =
        files(root.join(folder)).into_iter().filter(|it| it.extension() == Some("rs".as_ref()));
    rust.map(read).filter(|(path, _)| !path.contains("tests")).collect()
}

#[test]
fn only_actions_reach_the_store_or_read_without_a_scope() {
    for (path, code) in ["web", "cli", "jobs"].into_iter().flat_map(sources) {
        assert!(!imported(&code).contains("store"), "{path} imports the store");
        assert!(!code.contains("dangerously_unscoped"), "{path} reads without a scope");
    }
    // The system actor sees everything, so a request must never be served as it.
    for (path, code) in sources("web") {
        assert!(!code.contains("Actor::system"), "{path} acts as the system");
    }
}

/// The store's reads that take no scope, each as its module's last name and its own.
const UNSCOPED_READS: &[&str] = &[
    // Found by a secret or a public address, before anyone is signed in.
    "brands::at_domain",
    "brands::with_handle",
    "credentials::live_link",
    "identities::account_with",
    "sessions::find_live",
    "tokens::with_hash",
    // They return only ids, whose rows are then loaded with a scope.
    "accounts::id_named",
    "accounts::ids_named",
    "accounts::id_with_fixed_address",
    "accounts::with_email",
    "holders::expiring",
    "holders::of_overrides",
    "holders::of_roles",
    "holders::on_source",
    "holders::staff_of",
    // They add to rows that the caller has read with a scope.
    "grants::attach",
    "grants::attach_assignments",
    "grants::attach_one",
    "services::of",
    "retail_prices::offered_to",
    // The rules are shared, and are narrowed to the viewer as today's are.
    "past::rules_at",
    // They return nothing of a tenant's.
    "audit::head",
    "failures::is_known",
    "failures::of",
    "destinations::sealed_push_key",
    "ledger::last_id",
    "history::began",
    "past::revision_at",
    "counters::is_in_time_zone",
    "search_text::is_current",
    "accounts::are_worth_scanning",
];

#[test]
fn every_read_of_the_store_takes_a_scope_or_is_listed() {
    let mut unscoped = BTreeSet::new();
    for (path, code) in sources("store") {
        let mut folders = path.trim_end_matches(".rs").split('/').collect::<Vec<_>>();
        folders.retain(|&it| it != "mod");
        if matches!(folders[..], [_] | [_, "db" | "cache", ..]) {
            continue;
        }
        let module = match folders[1..] {
            ["accounts", inner] if !["grants", "holders"].contains(&inner) => "accounts",
            _ => folders.last().unwrap(),
        };
        for function in code.split("\npub fn ").skip(1) {
            let signature = function.split('{').next().unwrap();
            let is_scoped = ["Scope", "Unscoped", "&Actor", "&Recipient"]
                .iter()
                .any(|it| signature.contains(it));
            if signature.contains("&mut Db") && !is_scoped {
                unscoped
                    .insert(format!("{module}::{}", signature.split(['(', '<']).next().unwrap()));
            }
        }
    }
    assert_eq!(unscoped, UNSCOPED_READS.iter().map(|it| it.to_string()).collect());
}

#[test]
fn both_databases_have_the_same_migrations() {
    let [sqlite, postgres] = ["migrations/sqlite", "migrations/postgres"].map(|folder| {
        let names = entries(folder).into_iter().map(|it| it.file_name().unwrap().to_owned());
        names.collect::<BTreeSet<_>>()
    });
    assert!(!sqlite.is_empty());
    assert_eq!(sqlite, postgres);
}
