//! Holds the README and `docs/` to the product.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Install;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn read(page: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(ROOT).join(page)).unwrap()
}

fn docs() -> Vec<PathBuf> {
    let all = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|it| it.unwrap().path());
    all.filter(|path| path.extension() == Some("md".as_ref())).collect()
}

fn between<'a>(text: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

/// Every command at or below `path` that can be run, each with its flags.
fn commands(install: &Install, path: &[&str]) -> Vec<(String, Vec<String>)> {
    let help = install.ok(&[path, &["-h"]].concat());
    let first_words = help.lines().filter_map(|line| line.split_whitespace().next());
    let Some(listed) = between(&help, "Commands:\n", "\n\n").next() else {
        let flags = first_words.filter(|word| word.starts_with("--")).map(String::from);
        return vec![(path.join(" "), flags.collect())];
    };
    let names = listed.lines().filter_map(|line| line.split_whitespace().next());
    let below = names.filter(|&name| name != "help");
    below.flat_map(|name| commands(install, &[path, &[name]].concat())).collect()
}

#[test]
fn every_command_flag_and_setting_is_documented() {
    let (install, page) = (Install::new(), read("docs/commands.md"));
    let all = commands(&install, &[]);
    assert!(all.iter().any(|(name, flags)| name == "token create" && flags.len() > 2));
    for (name, flags) in all {
        assert!(page.contains(&format!("`{name}")), "{name}");
        flags.iter().for_each(|flag| assert!(page.contains(flag), "{name} {flag}"));
    }
    let notifications = read("docs/notifications.md");
    for line in install.ok(&["settings", "list"]).lines() {
        let key = line.split('\t').next().unwrap();
        let (page, name) =
            key.strip_prefix("notifications.").map_or((&page, key), |name| (&notifications, name));
        assert!(page.contains(&format!("`{name}`")), "{key}");
    }
}

#[test]
fn each_recipe_applies_to_a_new_database_and_then_changes_nothing() {
    let page = read("docs/recipes.md");
    let recipes: Vec<&str> = between(&page, "```toml\n", "```").collect();
    assert!(recipes.len() > 3);
    for recipe in recipes {
        assert!(Install::with(recipe).apply(recipe).ends_with("0 to add, 0 to change\n"));
    }
}

#[test]
fn the_readme_lists_every_page_and_every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let kept = |c: char| c.is_alphanumeric() || "-_ ".contains(c);
        heading.to_lowercase().replace(|c| !kept(c), "").trim().replace(' ', "-")
    };
    for page in docs() {
        let name = page.file_name().unwrap().display();
        assert!(read("README.md").contains(&format!("(docs/{name})")), "{name}");
    }
    for page in docs().into_iter().chain([Path::new(ROOT).join("README.md")]) {
        for link in between(&read(&page), "](", ")").filter(|link| !link.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section =
                || read(&target).lines().any(|it| it.starts_with('#') && anchor(it) == section);
            let leads_somewhere = target.exists() && (section.is_empty() || has_section());
            assert!(leads_somewhere, "{}: {link}", page.display());
        }
    }
}
