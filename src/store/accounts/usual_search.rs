//! A search in the order of names, from the texts in memory. Only the page's rows are read.

use super::{Filter, Listed, lists};
use crate::{
    access::Scope,
    domain::{AccountId, fold},
    store::{
        Database, Listing, Result, Rows, scope,
        texts::{Group, Search},
    },
};

/// Nothing if this is another list, or if the texts are not in memory.
pub fn read(
    database: &Database,
    scope: Scope,
    filter: Filter,
    listing: &Listing,
) -> Result<Option<Rows<Listed>>> {
    // A renewal touches no account, so memory does not know services or dates.
    let Filter { kind, staff_only, reseller, role, active, service: None, standing: None } = filter
    else {
        return Ok(None);
    };
    let Some(place) = scope::place(scope) else { return Ok(None) };
    let Some((mut db, texts)) = database.texts()? else { return Ok(None) };
    let admits = |it: &Group| {
        scope.holds_home(&db.rules, it.home)
            && kind.is_none_or(|kind| kind == it.kind)
            && (!staff_only || it.kind.is_staff())
            && reseller.is_none_or(|id| it.home.reseller() == Some(id))
            && role.is_none_or(|id| it.assignments.iter().any(|held| held.role == id))
            && active.is_none_or(|active| active == it.active)
    };
    let (after, descending) = (listing.after.as_deref(), listing.descending);
    let (text, place) = (&fold(&listing.search), reseller.map_or(place, |id| id.0));
    let search = Search { text, after, descending, place, admits: &admits };
    let found = texts.find(&search, listing.most_counted(listing.skipped()) as usize);
    let ids: Vec<AccountId> = found.iter().map(|it| it.id).collect();
    Ok(Some(lists::page_among(&mut db, scope, listing, &ids)?.map(|profile| {
        let own = found.iter().skip(listing.skipped() as usize).find(|it| it.id == profile.id);
        Listed { profile, assignments: own.map_or(Vec::new(), |it| it.group.assignments.clone()) }
    })))
}
