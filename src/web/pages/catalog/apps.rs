//! Adding and removing apps: by manifest, and by preset.

use crate::access::{App, PANEL_APP};
use crate::actions::OnField;
use crate::actions::policy::catalog;
use crate::actions::policy::catalog::{AppInput, Loaded};
use crate::actions::policy_file::{Format, PolicyFile, presets};
use crate::domain::{size, text_file};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::review::{Prompt, Review};

/// The sealed manifest must fit in the form that its preview page posts.
const LARGEST_MANIFEST: usize = 8 * 1024 * 1024;

#[derive(Template)]
#[template(path = "catalog/apps.html")]
struct Apps<'a> {
    viewer: &'a Viewer,
}

impl Apps<'_> {
    fn size(&self, app: &App) -> usize {
        self.viewer.rules().catalog.listed().filter(|it| it.app == app.id).count()
    }

    fn may_edit(&self, app: &App) -> bool {
        let actor = &self.viewer.actor;
        app.id != PANEL_APP
            && actor.can::<needs::catalog::Edit>()
            && catalog::may_set_hosts(actor, app)
    }

    fn may_remove(&self, app: &App) -> bool {
        let actor = &self.viewer.actor;
        app.id != PANEL_APP
            && actor.can::<needs::catalog::Edit>()
            && catalog::check_registrant(actor, app).is_ok()
    }
}

pub fn list(guard: &Guard<needs::catalog::View>) -> Result<Reply> {
    guard.page("Apps", &Apps { viewer: guard })
}

#[derive(Template)]
#[template(path = "catalog/upload.html")]
struct Upload<'a> {
    form: &'a Form<'a>,
}

pub fn upload(guard: &Guard<needs::catalog::Edit>) -> Result<Reply> {
    let mut form = guard.form([]);
    match form.submit(|values| load(guard, values))? {
        Some(reply) => Ok(reply),
        None => form.answer(guard.page("Upload a manifest", &Upload { form: &form })),
    }
}

/// The uploaded file, or else what was pasted.
fn manifest_text(viewer: &Viewer, values: &Params) -> Result<String> {
    let text = match &viewer.upload {
        Some(upload) => Format::of_file(&upload.file_name)
            .and_then(|_| text_file::decode(&upload.content))
            .on_field("file")?,
        None => text_file::decode(values.get("manifest").as_bytes()).on_field("manifest")?,
    };
    match text.trim().len() {
        0 => Err(Error::invalid("file", "Choose a file that is not empty, or paste a manifest.")),
        length if length > LARGEST_MANIFEST => Err(Error::invalid(
            "file",
            format!("A manifest may have {} at most.", size::in_words(LARGEST_MANIFEST)),
        )),
        _ => Ok(text),
    }
}

fn load(viewer: &Viewer, values: &Params) -> Result<Reply> {
    let text = manifest_text(viewer, values)?;
    let format = if text.trim_start().starts_with('{') { Format::Json } else { Format::Toml };
    let tried = PolicyFile::read_manifest(&text, format).and_then(|file| {
        viewer.panel().attempt(
            &viewer.actor,
            |_| viewer.reviewed,
            |change| catalog::load(change, file.manifest()?).map_err(|error| file.place(error)),
        )
    });
    let tried = tried.map_err(|error| {
        error.told_on(if viewer.upload.is_some() { "file" } else { "manifest" })
    })?;
    if tried.committed {
        let names: Vec<&str> = tried.value.iter().map(|loaded| loaded.app.as_str()).collect();
        return Ok(Reply::redirect("/catalog/apps").saying(format!("Loaded {}.", names.join(", "))));
    }
    let lists = tried.value.into_iter().flat_map(|Loaded { app, added, changed, retired }| {
        [("adds", added), ("changes", changed), ("retires", retired)].map(|(verb, codes)| {
            (format!("{app} {verb} {}", text::count(codes.len(), "permission")), codes)
        })
    });
    let (title, fields) = ("Review this manifest", &Params::from_iter([("manifest", text)]));
    viewer.page(
        title,
        &Review {
            viewer,
            title,
            steps: &[],
            offer: None,
            lists: lists.collect(),
            warnings: tried.warnings,
            impact: tried.impact,
            fields,
        },
    )
}

/// The `owner` value that leaves a shared, tenant-registered app unchanged.
const UNCHANGED: &str = "unchanged";

/// Edits an app's owner, and the hosts that a sign-in may redirect to.
pub fn edit(guard: &Guard<needs::catalog::Edit>) -> Result<Reply> {
    let app = guard.rules().catalog.app(&guard.segment::<String>("app")?).ok_or(Error::NotFound)?;
    let (admin, is_tenants) = guard.read(|reader| {
        let shared = catalog::shared_by_tenants(reader)?;
        Ok((actions::accounts::name_of(reader, app.chain)?, shared.contains(app)))
    })?;
    let owner = if is_tenants { UNCHANGED.into() } else { format!("admin:{admin}") };
    let mut form = guard.form([
        ("hosts", app.hosts.join("\n")),
        ("owner", owner.clone()),
        ("send_profile", app.send_profile.to_string()),
    ]);
    let saved = form.submit(|values| {
        let hosts = values
            .find("hosts")
            .map(|it| it.replace(',', " ").split_whitespace().map(String::from).collect());
        let admin =
            values.find("owner").filter(|&it| it != owner).and_then(|it| it.strip_prefix("admin:"));
        let input = AppInput {
            id: app.id.clone(),
            hosts,
            admin: admin.map(String::from),
            send_profile: values.switch("send_profile"),
            ..AppInput::default()
        };
        let saved = guard.change_after(
            Prompt::titled(format!("Change whom {} belongs to", app.name)),
            |change| {
                catalog::load(change, &[input])?;
                Ok(Reply::redirect("/catalog/apps").saying(format!("Saved {}.", app.name)))
            },
        );
        saved.map_err(|error| {
            error.map_fields(|field| if field.contains("hosts") { "hosts" } else { "owner" }.into())
        })
    })?;
    if let Some(reply) = saved {
        return Ok(reply);
    }
    let mut owners = Vec::from_iter(is_tenants.then(|| {
        Choice::new(UNCHANGED, "Everyone, and the tenant who registered it may change it")
    }));
    owners.push(Choice::new("admin:", "Everyone"));
    let admins = choices::admins(guard)?.into_iter().map(|it| it.value);
    owners.extend(admins.map(|name| {
        Choice::new(format!("admin:{name}"), format!("{name}, and everyone under that admin"))
    }));
    let owner = form
        .select("owner", "Belongs to", owners)
        .hint("An admin's app does not exist for anyone else's accounts.");
    let obstacle = (!Apps { viewer: guard }.may_edit(app))
        .then(|| "You cannot change this app's hosts.".into());
    form.page(format!("Edit {}", app.name), "Save")
        .field(form.area("hosts", "Hosts").hint("Where a sign-in may return to, one on each line."))
        .field(
            form.switch("send_profile", "Tell it each visitor's name and email address")
                .hint("Managers choose those, so the app must not grant access by them."),
        )
        .field(guard.actor.is_root().then_some(owner))
        .unless(obstacle)
        .show(guard, "/catalog/apps")
}

pub fn remove(guard: &Guard<needs::catalog::Edit>) -> Result<Reply> {
    let app = guard.rules().catalog.app(&guard.segment::<String>("app")?).ok_or(Error::NotFound)?;
    let mut form = guard.form([]);
    let removed = form.submit(|_| {
        guard.change_after(Prompt::titled(format!("Remove the app {}", app.name)), |change| {
            catalog::remove(change, &app.id)?;
            Ok(Reply::redirect("/catalog/apps").saying(format!("Removed {}.", app.name)))
        })
    })?;
    if let Some(reply) = removed {
        return Ok(reply);
    }
    let size = text::count(Apps { viewer: guard }.size(app), "permission");
    form.page(format!("Remove {}?", app.name), format!("Remove {}", app.name))
        .note(format!("This removes its {size} for good, with every role's states and every override of them. If anyone would lose access, you see who first."))
        .destructive()
        .show(guard, "/catalog/apps")
}

pub fn add_preset(guard: &Guard<needs::catalog::Edit>) -> Result<Reply> {
    let name: String = guard.segment("preset")?;
    let (_, warnings) =
        guard.change(|change| presets::add(change, &name).map(|()| change.so_far()))?;
    Ok(Reply::redirect("/catalog/apps")
        .saying(format!("Added the preset {name}. {}", warnings.join(" "))))
}
