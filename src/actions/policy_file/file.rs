//! Parses a policy file, and reports the line of each error.

use serde::de::DeserializeOwned;

use super::format::Policy;
use super::locate;
use super::locate::Format;
use crate::actions::accounts::turns::Turns;
use crate::actions::error::{Error, OnField, Result};
use crate::actions::policy::catalog::AppInput;
use crate::domain::size::BoundedDocument;
use crate::domain::{text, text_file};

type WithinLimits = BoundedDocument<500_000>;

/// One manifest is parsed at a time, because TOML takes about 30 times the file's size in memory.
static PARSING: Turns = Turns::new(1);

pub struct PolicyFile {
    text: String,
    format: Format,
    pub(super) policy: Policy,
}

impl PolicyFile {
    pub fn read(bytes: &[u8], format: Format) -> Result<Self> {
        let text = text_file::decode(bytes).on_field("")?;
        Ok(Self { policy: parse(&text, format)?, text, format })
    }

    /// Like `read`, but with size limits, because a manifest may come from a tenant.
    pub fn read_manifest(text: &str, format: Format) -> Result<Self> {
        PARSING.run(|| {
            parse::<WithinLimits>(text, format)?;
            Self::read(text.as_bytes(), format)
        })?
    }

    /// A manifest is a policy file with apps and nothing else.
    pub fn manifest(&self) -> Result<&[AppInput]> {
        let Policy { apps, sources, roles, resellers, users } = &self.policy;
        if apps.is_empty() || sources.len() + roles.len() + resellers.len() + users.len() > 0 {
            return Err(Error::invalid(
                "",
                "A manifest has `apps` and nothing else. Apply a whole policy file from the command line.",
            ));
        }
        Ok(apps)
    }

    pub(in crate::actions) fn keep_roles(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.policy.roles.retain(|role| keep(&role.name));
    }

    /// Prefixes each problem's path with its line number.
    pub fn place(&self, error: Error) -> Error {
        error.map_fields(|path| at(locate::line_of(&self.text, self.format, path), path))
    }
}

fn at(line: Option<usize>, path: &str) -> String {
    match (line, path.trim_matches(['.', '?'])) {
        (Some(line), "") => format!("line {line}"),
        (Some(line), path) => format!("line {line}, {path}"),
        (None, path) => path.into(),
    }
}

fn parse<T: DeserializeOwned>(text: &str, format: Format) -> Result<T> {
    match format {
        Format::Toml => read_toml(text),
        Format::Json => read_json(text, true),
    }
}

/// Parses the JSON body of an API request. Errors give the field but no line number.
pub fn read_body<T: DeserializeOwned>(text: &str) -> Result<T> {
    read_json::<WithinLimits>(text, false)?;
    read_json(text, false)
}

fn read_toml<T: DeserializeOwned>(text: &str) -> Result<T> {
    let mistake = |error: &toml::de::Error, path: &str| {
        let line = error.span().map(|span| locate::line_at(text, span.start));
        Error::invalid(&at(line, path), reworded(error.message()))
    };
    let document = toml::Deserializer::parse(text).map_err(|error| mistake(&error, ""))?;
    serde_path_to_error::deserialize(document)
        .map_err(|error| mistake(error.inner(), &error.path().to_string()))
}

fn read_json<T: DeserializeOwned>(text: &str, with_lines: bool) -> Result<T> {
    let mistake = |error: &serde_json::Error, path: &str| {
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(&*message, |(start, _)| start);
        Error::invalid(&at(with_lines.then(|| error.line()), path), reworded(message))
    };
    if !text.trim_start().starts_with('{') {
        return Err(Error::invalid(
            &at(with_lines.then_some(1), ""),
            "This must be a JSON object, which starts with {.",
        ));
    }
    let mut document = serde_json::Deserializer::from_str(text);
    let policy = serde_path_to_error::deserialize(&mut document)
        .map_err(|error| mistake(error.inner(), &error.path().to_string()))?;
    document.end().map_err(|error| mistake(&error, ""))?;
    Ok(policy)
}

/// Rewords serde's message, which lists the unknown key and then the known ones in backticks.
fn reworded(message: &str) -> String {
    let mut keys = message.split('`').skip(1).step_by(2);
    match keys.next() {
        Some(key) if message.starts_with("unknown field") => text::unknown("key", key, keys),
        Some(key) if message.starts_with("missing field") => format!("The key {key} is missing."),
        _ => message.trim().into(),
    }
}
