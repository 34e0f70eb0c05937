//! One tab for each section, drawn from the table of settings.

use super::prelude::*;
use crate::{
    actions::settings,
    domain::settings::{ALL, Kind, Setting},
};
use needs::{general_settings, security_settings};

const SECTIONS: [(&str, &str); 2] = [("general", "General"), ("security", "Security")];

pub fn routes() -> Vec<Route> {
    vec![
        get("/settings", first_section).in_menu("System", "Settings", "settings"),
        form("/settings/general", |guard: &Guard<general_settings::View>| {
            section(guard, "general")
        }),
        form("/settings/security", |guard: &Guard<security_settings::View>| {
            section(guard, "security")
        }),
    ]
}

fn tabs(viewer: &Viewer) -> Vec<(String, &'static str)> {
    let open =
        SECTIONS.into_iter().filter(|(name, _)| viewer.can(&format!("settings.{name}.view")));
    open.map(|(name, label)| (format!("/settings/{name}"), label)).collect()
}

fn first_section(
    guard: &Guard<AnyOf<general_settings::View, security_settings::View>>,
) -> Result<Reply> {
    Ok(Reply::redirect(tabs(guard).into_iter().next().ok_or(Error::NotFound)?.0))
}

#[derive(Template)]
#[template(path = "settings/section.html")]
struct Section<'a> {
    viewer: &'a Viewer,
    form: &'a Form<'a>,
    fields: Vec<Field>,
    editable: bool,
}

fn section(viewer: &Viewer, name: &str) -> Result<Reply> {
    let (stored, members) =
        (&viewer.rules().settings, ALL.iter().filter(|setting| setting.section() == name));
    let mut initial: Params =
        members.clone().map(|setting| (setting.key, stored.get(setting.key))).collect();
    initial.set("version", settings::version(stored, name));
    let mut form = viewer.form_of(initial);
    let saved = form.submit(|values| {
        let typed: Vec<(&str, &str)> =
            members.clone().filter_map(|it| Some((it.key, values.find(it.key)?))).collect();
        viewer.change(|change| settings::set_section(change, name, &typed, values.version()))
    })?;
    if saved.is_some() {
        return Ok(Reply::redirect(&viewer.path).saying("Saved the settings."));
    }
    let editable = settings::check_may_edit(&viewer.actor, name).is_ok();
    let fields = members
        .map(|setting| field(&form, setting).hint(setting.help).enabled_if(editable))
        .collect();
    form.answer(viewer.page("Settings", &Section { viewer, form: &form, fields, editable }))
}

fn field(form: &Form<'_>, Setting { key, label, kind, .. }: &Setting) -> Field {
    match kind {
        Kind::Switch => form.switch(key, label),
        Kind::Number { .. } => form.number(key, label),
        Kind::TimeZone => form.select(key, label, chrono_tz::TZ_VARIANTS.map(Choice::named)),
        Kind::Text | Kind::CurrencyCode => form.text(key, label),
    }
}
