//! Creates, changes and deletes sources.

use crate::access::needs::sources;
use crate::access::{Evaluator, Source, dangerously_unscoped};
use crate::actions::accounts;
use crate::actions::change::notes::{Target, Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::reader::Reader;
use crate::domain::{SourceId, fold, parse_name, text};
use crate::store;
use crate::store::accounts::{Record, holders};

#[derive(Clone, Default)]
pub struct SourceInput {
    pub name: Option<String>,
    pub description: Option<String>,
    pub version: Option<i64>,
}

pub fn create(change: &mut Change<'_>, input: &SourceInput) -> Result<Source> {
    let permit = change.require::<sources::Create>()?;
    let id = SourceId(change.tx.next_id());
    let input = SourceInput { name: input.name.clone().or(Some(String::new())), ..input.clone() };
    save(
        change,
        permit,
        None,
        Source { id, name: String::new(), description: String::new(), version: 0 },
        &input,
    )
}

pub fn update(change: &mut Change<'_>, id: SourceId, input: &SourceInput) -> Result<Source> {
    let permit = change.require::<sources::Edit>()?;
    let before = change.tx.rules.sources.get(id).cloned().ok_or(Error::NotFound)?;
    check_version(input.version, before.version)?;
    let after = save(change, permit, Some(&before), before.clone(), input)?;
    if fold(&before.name) != fold(&after.name) {
        check_rename(change, id)?;
    }
    Ok(after)
}

/// Deletes the source, with every assignment, override, block and limit on it.
pub fn delete(change: &mut Change<'_>, id: SourceId) -> Result<Source> {
    let permit = change.require::<sources::Delete>()?;
    let source = change.tx.rules.sources.get(id).cloned().ok_or(Error::NotFound)?;
    if change.tx.rules.network.nas.iter().any(|nas| nas.source == Some(id)) {
        return Err(Error::conflict(
            "",
            format!("{} is the source of a NAS. Change that first.", source.name),
        ));
    }
    for before in granted_on(change, id)? {
        let mut after = before.clone();
        after.clear_source(id);
        accounts::writes::write(change, permit, Some(&before), after)?;
    }
    change.note_deleted(Target::global("source", &source.name), describe(&source));
    store::policy::sources::delete(change.tx.write(permit), id)?;
    Ok(source)
}

/// Counts the grants on the source within the actor's scope, and the accounts that have them.
pub fn count_grants(reader: &mut Reader<'_>, id: SourceId) -> Result<(usize, usize)> {
    let (db, actor) = (&mut *reader.db, reader.actor);

    let ids = holders::distinct(holders::on_source(db, id)?);
    let accounts = store::accounts::find_all(db, actor.scope(), &ids)?;
    let on_source = |it: &Record| it.account().named_sources().filter(|&on| on == id).count();
    Ok((accounts.iter().map(on_source).sum(), accounts.len()))
}

fn granted_on(change: &mut Change<'_>, id: SourceId) -> Result<Vec<Record>> {
    let ids = holders::distinct(holders::on_source(&mut change.tx, id)?);
    Ok(store::accounts::find_all(&mut change.tx, dangerously_unscoped(), &ids)?)
}

fn check_rename(change: &mut Change<'_>, id: SourceId) -> Result<()> {
    let holders = granted_on(change, id)?;
    let (actor, grantor) = (&change.actor, change.actor.grantor());
    for holder in holders.into_iter().map(Record::into_account) {
        if let Some(missing) =
            grantor.missing_for_source_swap(Evaluator::new(&actor.rules, &holder, actor.now), id)
        {
            return Err(Error::refused(format!(
                "Other apps know a source by its name, so renaming it moves {}, which you do not hold permanently.",
                actor.name_of(missing)
            )));
        }
    }
    Ok(())
}

fn save(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Source>,
    mut source: Source,
    input: &SourceInput,
) -> Result<Source> {
    let mut problems = Problems::default();
    problems.set("name", &mut source.name, &input.name, parse_name);
    problems.set("description", &mut source.description, &input.description, |it| {
        text::paragraph(it, 500)
    });
    problems.into_result()?;
    if change.tx.rules.sources.find(&source.name).is_some_and(|other| other.id != source.id) {
        return Err(Error::name_taken("name", &source.name));
    }
    let (old, new) = (before.map(describe), describe(&source));
    if old.as_ref() != Some(&new) {
        source.version += 1;
        store::policy::sources::save(change.tx.write(permit), source.clone())?;
        change.note_saved(Target::global("source", &source.name), old, new);
    }
    Ok(source)
}

fn describe(source: &Source) -> Values {
    values([("name", source.name.clone()), ("description", source.description.clone())])
}
