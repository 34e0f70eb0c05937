//! What `--help` adds to the commands' own descriptions, and shell completions.

use std::io;
use std::io::Write;

use clap::Command;
use clap_complete::Shell;

/// A description and its command line.
type Example = (&'static str, &'static str);

const FIRST_STEPS: &[Example] = &[
    ("Run the panel on 127.0.0.1:8080", "portreeve"),
    ("Explore a sample company", "portreeve serve --demo"),
    ("Make the changes in a policy file", "portreeve apply policy.toml"),
    ("Ask why someone may, or may not", "portreeve check sam subscribers.renew"),
];

/// Each example appears in the help of the command that it runs.
const EXAMPLES: &[Example] = &[
    ("Explore a sample company", "portreeve serve --demo"),
    (
        "Behind a proxy that ends TLS",
        "portreeve serve --public-url https://panel.example.com --trusted-proxies 127.0.0.1",
    ),
    (
        "On PostgreSQL, with PORTREEVE_SECRET_KEY set",
        "portreeve serve --database postgres://portreeve@localhost/portreeve",
    ),
    (
        "An admin, with the password from a file",
        "portreeve user create ada --type admin --password-stdin < password.txt",
    ),
    (
        "A reseller's own staff, with two roles",
        "portreeve user create sam --type support --reseller Acme --role support --role collector",
    ),
    ("Get back in", "portreeve user set-password root --password-stdin < password.txt"),
    ("For a technician", "portreeve user router-password sam"),
    (
        "Beside a panel on this machine",
        "portreeve radius config --url http://127.0.0.1:8080 > radiusd.conf",
    ),
    ("After a lost phone", "portreeve user reset-mfa ada"),
    ("See what a file would do, and to whom", "portreeve plan policy.toml"),
    ("Make its changes", "portreeve apply policy.toml"),
    ("Start a policy file from what there is", "portreeve export > policy.toml"),
    ("See what a spreadsheet would do", "portreeve import users staff.csv --dry-run"),
    (
        "Another panel's export",
        "portreeve import subscribers old.xlsx --set reseller=Acme --map password=network_password",
    ),
    ("Where 01/02/2031 is in February", "portreeve import subscribers list.csv --dates day-first"),
    ("The permissions and roles of an internet provider", "portreeve preset add isp"),
    ("After an upgrade, see who would gain", "portreeve permissions accept-new --dry-run"),
    ("Give the built-in roles their new defaults", "portreeve permissions accept-new"),
    ("Ask why someone may, or may not", "portreeve check sam subscribers.renew"),
    ("Ask about one subscriber", "portreeve check sam subscribers.renew --owner suki"),
    (
        "Ask about one source, on a later day",
        "portreeve check sam alerts.receive --source north --at 2031-03-01",
    ),
    (
        "Ask from a script",
        r#"echo '{"user": "sam", "permission": "users.view"}' | portreeve check --batch"#,
    ),
    ("Who can delete subscribers", "portreeve who-can subscribers.delete"),
    ("Who gets a source's alerts", "portreeve who-can alerts.receive --source north"),
    (
        "A token that only reads subscribers, until the end of a day",
        "portreeve token create ada --name billing --scope subscribers.view --expires 2031-03-01",
    ),
    ("Take it back", "portreeve token revoke ada --name billing"),
    ("The zone in which days end", "portreeve settings get general.time_zone"),
    ("Let days end in Lisbon", "portreeve settings set general.time_zone Europe/Lisbon"),
    ("Ask admins for a second factor", "portreeve settings set security.require_mfa root,admin"),
    ("Keep the newest hash elsewhere", "portreeve audit verify >> audit-hashes.txt"),
    ("While the panel serves", "portreeve backup monday.backup"),
    (
        "Encrypted to a key that age-keygen made",
        "portreeve backup monday.backup.age --encrypt-to age1…",
    ),
    (
        "An encrypted one",
        "portreeve restore monday.backup.age --identity key.txt --database new.db",
    ),
    ("Into a new SQLite file", "portreeve restore monday.backup --database new.db"),
    (
        "Into PostgreSQL, with PORTREEVE_SECRET_KEY set to the old key",
        "portreeve restore monday.backup --database postgres://portreeve@localhost/portreeve",
    ),
    (
        "With the flags or variables that the server has",
        "portreeve doctor --public-url https://panel.example.com --trusted-proxies 127.0.0.1",
    ),
    ("For everyone on this machine", "portreeve manpages /usr/local/share/man/man1"),
    ("In this bash", "source <(portreeve completions bash)"),
    ("In fish, for good", "portreeve completions fish > ~/.config/fish/completions/portreeve.fish"),
];

const EXIT_STATUS: &str = "Exit status: 0 for success, 1 for a \"no\", 2 for an error.";

/// Adds the examples to the help of `top` and its subcommands.
pub fn with_examples(mut top: Command) -> Command {
    let help = format!("{}\n{EXIT_STATUS}", section(&top, FIRST_STEPS));
    // `build` propagates the global flags to the subcommands.
    top.build();
    let examples: Vec<_> = EXAMPLES.iter().map(|&example| (example, words(example.1))).collect();
    top.after_help(help).mut_subcommands(|command| explained(command, &[], &examples))
}

/// `above` names the parent commands. A command group shows the examples of all its subcommands.
fn explained(mut command: Command, above: &[&str], examples: &[(Example, Vec<&str>)]) -> Command {
    let name = command.get_name().to_owned();
    let path = [above, &[&name]].concat();
    let own: Vec<Example> =
        examples.iter().filter(|(_, words)| words[1..].starts_with(&path)).map(|it| it.0).collect();
    if !own.is_empty() {
        let help = section(&command, &own);
        command = command.after_help(help);
    }
    // The serving flags are global so that they can precede `serve`. Other commands hide them.
    let is_idle = |flag: &clap::Arg| {
        !["serve", "doctor"].contains(&&*name) && flag.get_help_heading() == Some("Serving")
    };
    command
        .mut_args(|flag| if is_idle(&flag) { flag.hide(true) } else { flag })
        .mut_subcommands(|below| explained(below, &path, examples))
}

fn section(command: &Command, examples: &[Example]) -> String {
    let style = command.get_styles().get_header();
    let entries: Vec<String> =
        examples.iter().map(|(purpose, line)| format!("  # {purpose}\n  {line}\n")).collect();
    format!("{style}Examples:{style:#}\n{}", entries.join("\n"))
}

/// Splits an example into the program's arguments, starting with its name.
fn words(line: &str) -> Vec<&str> {
    let call = &line[line.find("portreeve").unwrap_or_default()..];
    call.split(['<', '>', ')']).next().unwrap_or_default().split_whitespace().collect()
}

pub fn completions(out: &mut dyn Write, mut top: Command, shell: Shell) -> io::Result<()> {
    // Buffer the script, because the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut top, "portreeve", &mut script);
    out.write_all(&script)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::cli::Arguments;

    #[test]
    fn every_example_parses() {
        for (_, line) in FIRST_STEPS.iter().chain(EXAMPLES) {
            if let Err(error) =
                with_examples(Arguments::command()).try_get_matches_from(words(line))
            {
                panic!("{line}\n{error}");
            }
        }
    }
}
