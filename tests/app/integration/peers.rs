//! Other people's programs, which `.ci/install-peers` installs.

use std::env;
use std::path::Path;
use std::process::Command;

/// It runs in `folder`, keeps its state there, and inherits no proxy settings.
pub fn peer(name: &str, folder: &Path) -> Command {
    let path = env::var_os("PATH").unwrap_or_default();
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/peers/bin");
    let folders = [own].into_iter().chain(env::split_paths(&path)).chain(["/usr/sbin".into()]);
    let program = folders.map(|it| it.join(name)).find(|it| it.is_file());
    let mut command =
        Command::new(program.unwrap_or_else(|| panic!("no {name}: run .ci/install-peers")));
    command.env_clear().env("PATH", path).env("HOME", folder).current_dir(folder);
    command
}
