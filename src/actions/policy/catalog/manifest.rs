//! An app's manifest, and the validation of its permissions.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::permission::PermissionInput;
use super::shared_codes;
use crate::access::{App, Catalog, Effect, PANEL_APP, Permission};
use crate::actions::error::Problems;
use crate::domain::{Parsed, PermissionId, parse_name, text};

const MOST_HOSTS: usize = 100;
const MOST_ROUTES: usize = 1000;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AppInput {
    pub id: String,
    pub name: Option<String>,
    pub hosts: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub send_profile: Option<bool>,
    /// The admin to whose chain the app belongs. Only root sets it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub admin: Option<String>,
    /// The whole list: a code that it lacks is retired.
    pub permissions: Option<Vec<PermissionInput>>,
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

    /// An existing code keeps its id, and therefore its grants.
    fn claim(&mut self, stored: &Catalog, app: &str, code: &str) -> Parsed<PermissionId> {
        let (known, earlier) = (
            stored.find_even_retired(text::code(code)?),
            self.apps.insert(code.into(), app.into()),
        );
        match known.map(|it| it.app.as_str()).or(earlier.as_deref()) {
            Some(other)
                if other != app
                    && !(other == PANEL_APP && shared_codes::is_from_preset(app, code)) =>
            {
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

pub(super) fn app_id(typed: &str) -> Parsed<&str> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    if (1..=64).contains(&typed.len()) && typed.chars().all(allowed) {
        return Ok(typed);
    }
    Err(format!("{} is not an app id: use 1 to 64 of A-Z a-z 0-9 - _", text::quoted(typed)))
}

/// Parses a host name or IP address, with an optional port.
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

impl AppInput {
    pub fn of(catalog: &Catalog, app: &App, admin: Option<String>) -> Self {
        let own = catalog.listed().filter(|permission| permission.app == app.id);
        let own = own.chain(shared_codes::to_export(catalog, &app.id));
        Self {
            id: app.id.clone(),
            name: Some(app.name.clone()),
            hosts: Some(app.hosts.clone()),
            send_profile: app.send_profile.then_some(true),
            admin,
            permissions: Some(
                own.map(|permission| PermissionInput::of(catalog, permission)).collect(),
            ),
        }
    }

    pub(super) fn fill(&self, problems: &mut Problems, app: &mut App) {
        problems.set("name", &mut app.name, &self.name, parse_name);
        app.send_profile = self.send_profile.unwrap_or(app.send_profile);
        if let Some(hosts) = &self.hosts
            && problems.fits("hosts", hosts.len(), app.hosts.len(), MOST_HOSTS)
        {
            app.hosts = problems.each("hosts", hosts, return_host);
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
            if problems.has_enough() {
                return parsed;
            }
            let place = format!("permissions[{position}]");
            let id = problems
                .check(format_args!("{place}.code"), claims.claim(stored, &self.id, &input.code));
            positions.insert(input.code.as_str(), position);
            let stored_routes =
                stored.find_even_retired(&input.code).map_or(0, |it| it.routes.len());
            if !problems.fits(
                &format!("{place}.routes"),
                input.routes.len(),
                stored_routes,
                MOST_ROUTES,
            ) {
                return parsed;
            }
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
