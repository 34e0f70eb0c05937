//! The shape of the source tree.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

/// From the top down. A layer imports only from the rows below its own, and the command line
/// starts its neighbours.
const LAYERS: [&[&str]; 6] =
    [&["cli"], &["web", "jobs"], &["actions"], &["store", "outside"], &["access"], &["domain"]];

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

#[test]
fn both_databases_have_the_same_migrations() {
    let [sqlite, postgres] = ["migrations/sqlite", "migrations/postgres"].map(|folder| {
        let names = entries(folder).into_iter().map(|it| it.file_name().unwrap().to_owned());
        names.collect::<BTreeSet<_>>()
    });
    assert!(!sqlite.is_empty());
    assert_eq!(sqlite, postgres);
}
