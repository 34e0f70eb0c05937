//! The catalogs that ship with the panel. Each is a policy file whose first line describes it.

use super::file::PolicyFile;
use super::locate::Format;
use crate::actions::change::Change;
use crate::actions::error::{OnField, Result};
use crate::actions::policy_file;
use crate::domain::text;

#[derive(Clone, Copy)]
pub struct Preset {
    /// Also the id of its app.
    pub name: &'static str,
    text: &'static str,
}

pub const ALL: [Preset; 4] = [
    Preset { name: "isp", text: include_str!("isp.toml") },
    Preset { name: "hosting", text: include_str!("hosting.toml") },
    Preset { name: "game-hosting", text: include_str!("game-hosting.toml") },
    Preset { name: "mesh", text: include_str!("mesh.toml") },
];

impl Preset {
    pub fn description(self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}

/// Applies a preset. An existing role with the same name as one of the preset's is left unchanged.
pub fn add(change: &mut Change<'_>, name: &str) -> Result<()> {
    change.actor.require_root("add a preset")?;
    let preset = text::one_of("preset", name, ALL, |preset| preset.name).on_field("")?;
    let mut file = PolicyFile::read(preset.text.as_bytes(), Format::Toml)?;
    let rules = change.rules();
    file.keep_roles(|name| {
        let exists = rules.roles.find(name).is_some();
        change.warnings.extend(
            exists.then(|| format!("The role {name} exists already, and was left as it is.")),
        );
        !exists
    });
    // Drop the line numbers, since the operator has never seen this file.
    policy_file::apply(change, &file).map_err(|error| error.map_fields(|_| String::new()))
}
