//! One permission as it is written in a manifest.

use serde::{Deserialize, Serialize};

use crate::access::{Audience, Catalog, Effect, Permission, Route};
use crate::actions::error::Problems;
use crate::domain::{AccountType, Parsed, PermissionId, text};

/// Declares the permission whole, so an absent field takes its default.
#[derive(Clone, Default, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PermissionInput {
    pub code: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub category: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub independent: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effect: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audience: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per_source: Option<bool>,
    /// A subscriber holds it only while paid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paid_only: Option<bool>,
    /// A name that forward auth sends in `Remote-Groups` for those who hold it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub widens: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub default_for: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<String>,
}

const DEFAULT_CATEGORY: &str = "General";

impl PermissionInput {
    /// Omits the fields that have their default value.
    pub fn of(catalog: &Catalog, it: &Permission) -> Self {
        let unless = |value: &str, default: &str| (value != default).then(|| value.to_owned());
        Self {
            code: it.code.clone(),
            title: unless(&it.title, &it.code),
            description: unless(&it.description, ""),
            category: unless(&it.category, DEFAULT_CATEGORY),
            page: it.page.map(|page| catalog.code(page).into()),
            independent: (it.independent && it.widens.is_none()).then_some(true),
            effect: unless(it.effect.name(), Effect::Write.name()),
            audience: unless(it.audience.name(), Audience::Everyone.name()),
            per_source: it.per_source.then_some(true),
            paid_only: it.paid_only.then_some(true),
            group: unless(&it.group, ""),
            widens: it.widens.map(|target| catalog.code(target).into()),
            default_for: it.default_for.iter().map(AccountType::to_string).collect(),
            routes: it.routes.clone(),
        }
    }

    pub(super) fn summary(&self, retired: bool) -> String {
        let fields = serde_json::json!(self);
        let fields = fields.as_object().into_iter().flatten().filter(|(field, _)| *field != "code");
        let fields: Vec<String> =
            fields.map(|(field, value)| format!("{field} = {value}")).collect();
        match fields.is_empty() {
            _ if retired => "retired".into(),
            true => "listed".into(),
            false => fields.join(", "),
        }
    }

    /// Parses everything except the references to other permissions.
    pub(super) fn parse(
        &self,
        problems: &mut Problems,
        place: &str,
        app: &str,
        id: PermissionId,
        position: usize,
    ) -> Permission {
        let at = |field: &str| format!("{place}.{field}");
        let given = |typed: &Option<String>| typed.clone().filter(|typed| !typed.trim().is_empty());
        let default_holder = |typed: &str| match AccountType::parse(typed)? {
            AccountType::Root => Err("Root needs no default: it passes every check.".into()),
            kind => Ok(kind),
        };
        let per_source = self.per_source.unwrap_or(false);
        let mut it = Permission {
            id,
            app: app.into(),
            code: self.code.clone(),
            title: self.code.clone(),
            description: String::new(),
            category: DEFAULT_CATEGORY.into(),
            page: None,
            independent: self.independent.unwrap_or(false),
            effect: Effect::Write,
            audience: Audience::Everyone,
            per_source,
            paid_only: self.paid_only.unwrap_or(false),
            group: String::new(),
            widens: None,
            default_for: problems.each(&at("default_for"), &self.default_for, default_holder),
            routes: problems.each(&at("routes"), &self.routes, |typed| {
                Route::parse(typed).map(|_| typed.trim().into())
            }),
            position: position as i64,
            retired: false,
            chain: None,
        };

        it.default_for.sort_unstable();
        it.default_for.dedup();
        problems
            .set(&at("title"), &mut it.title, &given(&self.title), |typed| text::line(typed, 200));
        problems.set(&at("description"), &mut it.description, &self.description, |typed| {
            text::paragraph(typed, 1000)
        });
        problems.set(&at("category"), &mut it.category, &given(&self.category), |typed| {
            text::line(typed, 128)
        });
        problems.set(&at("group"), &mut it.group, &self.group, group_name);
        problems.set(&at("effect"), &mut it.effect, &self.effect, Effect::parse);
        problems.set(&at("audience"), &mut it.audience, &self.audience, Audience::parse);
        it
    }
}

/// Apps split the header at commas or bars, and disagree about anything but ASCII.
fn group_name(typed: &str) -> Parsed<String> {
    let name = text::line(typed, 64)?;
    match name.chars().all(|c| c.is_ascii_alphanumeric() || " ._-/:@".contains(c)) {
        true => Ok(name),
        false => Err(format!(
            "{} is not a group: use A-Z a-z 0-9 . _ - / : @ and spaces.",
            text::quoted(typed)
        )),
    }
}
