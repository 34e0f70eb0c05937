//! Sources as an API resource.

use super::prelude::*;
use crate::access::Source;
use crate::actions::policy::sources;
use crate::actions::policy::sources::SourceInput;

pub struct Sources;

#[derive(Serialize, JsonSchema)]
pub struct ShownSource {
    name: String,
    description: String,
}

body! {
    SourceBody fills SourceInput {
        name: String,
    }
    where null clears {
        description: String,
    }
}

impl Resource for Sources {
    const PATHS: [&str; 2] = ["/api/v1/sources", "/api/v1/sources/{name}"];
    const NOUN: &str = "source";
    const REQUIRED: &[&str] = &["name"];
    type View = needs::sources::View;
    type Create = needs::sources::Create;
    type Edit = needs::sources::Edit;
    type Delete = needs::sources::Delete;
    type Stored = Source;
    type Shown = ShownSource;
    type Body = SourceBody;

    fn identity(source: &Source) -> (&str, i64, i64) {
        (&source.name, source.id.0, source.version)
    }

    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Source>> {
        Ok(page_by_name(
            reader.actor.rules.sources.sorted().into_iter().cloned(),
            listing,
            |source| &source.name,
        ))
    }

    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Source>> {
        Ok(reader.actor.rules.sources.find(name).cloned())
    }

    fn show(_: &mut Reader<'_>, Source { name, description, .. }: Source) -> Result<ShownSource> {
        Ok(ShownSource { name, description })
    }

    fn create(change: &mut Change<'_>, body: SourceBody) -> Result<Source> {
        sources::create(change, &body.into())
    }

    fn update(change: &mut Change<'_>, stored: &Source, body: SourceBody) -> Result<Source> {
        sources::update(change, stored.id, &body.into())
    }

    fn delete(change: &mut Change<'_>, stored: &Source) -> Result<()> {
        sources::delete(change, stored.id).map(drop)
    }
}
