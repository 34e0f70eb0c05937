//! An app's manifest, and the rules that its permissions must keep.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::{
    access::{App, Audience, Catalog, Effect, PANEL_APP, Permission, Route},
    actions::Problems,
    domain::{AccountType, Parsed, PermissionId, parse_name, text},
};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AppInput {
    pub id: String,
    pub name: Option<String>,
    pub hosts: Option<Vec<String>>,
    /// The whole list: a code that it lacks is retired.
    pub permissions: Option<Vec<PermissionInput>>,
}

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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub widens: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub default_for: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<String>,
}

/// The codes that the manifests of one change have declared so far, each with its app.
pub(super) struct Claims {
    apps: HashMap<String, String>,
    last_id: i64,
}

impl Claims {
    pub(super) fn new(stored: &Catalog) -> Self {
        Self {
            apps: HashMap::default(),
            last_id: stored.even_retired().map(|it| it.id.0).max().unwrap_or(0),
        }
    }

    /// A code keeps the id that it has, and so its grants.
    fn claim(&mut self, stored: &Catalog, app: &str, code: &str) -> Parsed<PermissionId> {
        let (known, earlier) = (
            stored.find_even_retired(text::code(code)?),
            self.apps.insert(code.into(), app.into()),
        );
        match known.map(|it| it.app.as_str()).or(earlier.as_deref()) {
            Some(other) if other != app => {
                Err(format!("The code {code} belongs to the app {other}."))
            }
            _ if earlier.is_some() => Err(format!("The code {code} is listed twice.")),
            _ => {
                self.last_id += i64::from(known.is_none());
                Ok(known.map_or(PermissionId(self.last_id), |known| known.id))
            }
        }
    }
}

const USUAL_CATEGORY: &str = "General";

pub(super) fn app_id(typed: &str) -> Parsed<&str> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    if (1..=64).contains(&typed.len()) && typed.chars().all(allowed) {
        return Ok(typed);
    }
    Err(format!("{} is not an app id: use 1 to 64 of A-Z a-z 0-9 - _", text::quoted(typed)))
}

/// A name or an address, with an optional port.
fn return_host(typed: &str) -> Parsed<String> {
    let plain = !typed.contains(['/', '\\', '@', '?', '#', '*']);
    match url::Url::parse(&format!("none://{}", typed.trim().to_lowercase())) {
        Ok(url) if plain && url.host_str().is_some_and(|host| !host.is_empty()) => {
            Ok(url.authority().into())
        }
        _ => Err(format!(
            "{} is not a host, such as noc.example.com or noc.example.com:8443.",
            text::quoted(typed)
        )),
    }
}

fn each<T>(
    problems: &mut Problems,
    field: &str,
    typed: &[String],
    parse: impl Fn(&str) -> Parsed<T>,
) -> Vec<T> {
    let check = |(index, typed): (usize, &String)| {
        problems.check(format_args!("{field}[{index}]"), parse(typed))
    };
    typed.iter().enumerate().filter_map(check).collect()
}

impl AppInput {
    pub fn of(catalog: &Catalog, app: &App) -> Self {
        let own = catalog.listed().filter(|permission| permission.app == app.id);
        Self {
            id: app.id.clone(),
            name: Some(app.name.clone()),
            hosts: Some(app.hosts.clone()),
            permissions: Some(
                own.map(|permission| PermissionInput::of(catalog, permission)).collect(),
            ),
        }
    }

    pub(super) fn fill(&self, problems: &mut Problems, app: &mut App) {
        problems.set("name", &mut app.name, &self.name, parse_name);
        if let Some(hosts) = &self.hosts {
            app.hosts = each(problems, "hosts", hosts, return_host);
        }
    }

    pub(super) fn parse_permissions(
        &self,
        problems: &mut Problems,
        stored: &Catalog,
        claims: &mut Claims,
    ) -> Vec<Permission> {
        let inputs = self.permissions.as_deref().unwrap_or_default();
        let (mut parsed, mut positions) = (Vec::new(), HashMap::default());
        for (position, input) in inputs.iter().enumerate() {
            let place = format!("permissions[{position}]");
            let id = problems
                .check(format_args!("{place}.code"), claims.claim(stored, &self.id, &input.code));
            positions.insert(input.code.as_str(), position);
            parsed.push(input.parse(
                problems,
                &place,
                &self.id,
                id.unwrap_or(PermissionId(0)),
                position,
            ));
        }
        let declared = parsed.clone();
        let find = |code: &str| match positions.get(code) {
            Some(&position) => {
                Ok((&declared[position], &inputs[position].page, &inputs[position].widens))
            }
            None => {
                let of_panel = || stored.listed().filter(|it| it.app == PANEL_APP);
                let found =
                    stored.find(code).filter(|it| it.app == PANEL_APP).map(|it| (it, &None, &None));
                let known = || declared.iter().chain(of_panel()).map(|it| &it.code);
                found.ok_or_else(|| {
                    text::unknown("permission of this app or the panel", code, known())
                })
            }
        };
        for (position, (permission, input)) in parsed.iter_mut().zip(inputs).enumerate() {
            if problems.has_enough() {
                break;
            }
            let (own, mut page, mut widens) = (&declared[position], None, None);
            problems.set_or_clear(
                &format!("permissions[{position}].page"),
                &mut page,
                &input.page,
                |code| {
                    let (page, its_page, _) = find(code)?;
                    check_page(own, page, is_given(its_page) || page.page.is_some())
                },
            );
            problems.set_or_clear(
                &format!("permissions[{position}].widens"),
                &mut widens,
                &input.widens,
                |code| {
                    let (target, _, its_target) = find(code)?;
                    check_widened(own, target, is_given(its_target))
                },
            );
            (permission.page, permission.widens) = (page, widens);
            permission.independent |= widens.is_some();
        }
        parsed
    }
}

fn is_given(reference: &Option<String>) -> bool {
    reference.as_deref().is_some_and(|code| !code.trim().is_empty())
}

fn check_page(feature: &Permission, page: &Permission, is_feature: bool) -> Parsed<PermissionId> {
    if is_feature {
        return Err(format!("{} is a feature itself, and only a page has features.", page.code));
    }
    if page.per_source != feature.per_source {
        return Err(format!(
            "{} and its page {} must agree in per_source.",
            feature.code, page.code
        ));
    }

    Ok(page.id)
}

fn check_widened(
    wider: &Permission,
    target: &Permission,
    target_widens: bool,
) -> Parsed<PermissionId> {
    let fits = |it: &Permission| it.effect == Effect::Read && !it.per_source;
    if target.app != wider.app {
        Err(format!("{} belongs to another app.", target.code))
    } else if target_widens {
        Err(format!("{} widens a permission itself.", target.code))
    } else if !(fits(wider) && fits(target)) {
        Err(format!("{} and {} must both be reads, and not per source.", wider.code, target.code))
    } else {
        Ok(target.id)
    }
}

impl PermissionInput {
    /// With what is default left out.
    pub fn of(catalog: &Catalog, it: &Permission) -> Self {
        let unless = |value: &str, usual: &str| (value != usual).then(|| value.to_owned());
        Self {
            code: it.code.clone(),
            title: unless(&it.title, &it.code),
            description: unless(&it.description, ""),
            category: unless(&it.category, USUAL_CATEGORY),
            page: it.page.map(|page| catalog.code(page).into()),
            independent: (it.independent && it.widens.is_none()).then_some(true),
            effect: unless(it.effect.name(), Effect::Write.name()),
            audience: unless(it.audience.name(), Audience::Everyone.name()),
            per_source: it.per_source.then_some(true),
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

    /// All but the references to other permissions.
    fn parse(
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
            category: USUAL_CATEGORY.into(),
            page: None,
            independent: self.independent.unwrap_or(false),
            effect: Effect::Write,
            audience: Audience::Everyone,
            per_source,
            widens: None,
            default_for: each(problems, &at("default_for"), &self.default_for, default_holder),
            routes: each(problems, &at("routes"), &self.routes, |typed| {
                Route::parse(typed).map(|_| typed.trim().into())
            }),
            position: position as i64,
            retired: false,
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
        problems.set(&at("effect"), &mut it.effect, &self.effect, Effect::parse);
        problems.set(&at("audience"), &mut it.audience, &self.audience, Audience::parse);
        it
    }
}
