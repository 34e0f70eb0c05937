//! Adding and removing apps: by manifest, and by preset.

use crate::{
    access::{App, PANEL_APP},
    actions::{
        OnField,
        catalog::{self, Loaded},
        policy::{Format, PolicyFile},
        presets,
    },
    domain::text_file,
    web::{errors, pages::prelude::*, review::Review},
};

/// It must fit, sealed, in the form of its own preview.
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
            format!("A manifest may have {} at most.", errors::size(LARGEST_MANIFEST)),
        )),
        _ => Ok(text),
    }
}

fn load(viewer: &Viewer, values: &Params) -> Result<Reply> {
    let text = manifest_text(viewer, values)?;
    let format = if text.trim_start().starts_with('{') { Format::Json } else { Format::Toml };
    let tried = PolicyFile::read(text.as_bytes(), format).and_then(|file| {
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
            lists: lists.collect(),
            warnings: tried.warnings,
            impact: tried.impact,
            fields,
        },
    )
}

pub fn remove(guard: &Guard<needs::catalog::Edit>) -> Result<Reply> {
    let app = guard.rules().catalog.app(&guard.segment::<String>("app")?).ok_or(Error::NotFound)?;
    let mut form = guard.form([]);
    let removed = form.submit(|_| {
        guard.change_after_review(|change| {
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
