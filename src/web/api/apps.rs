//! The API route that loads an app's manifest.

use actix_web::http::Method;

use super::prelude::*;
use crate::actions::policy::catalog;
use crate::actions::policy::catalog::{AppInput, PermissionInput};
use crate::web::http::limits;
use crate::web::route::with_method;

pub fn routes() -> Vec<Route> {
    let operation =
        Operation::new("Load one app's manifest").taking::<Manifest>().giving::<Loaded>(200);
    vec![
        with_method(Method::PUT, "/api/v1/apps/{id}", load)
            .documented(operation)
            .with_body_limit(limits::MANIFEST_BODY),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Manifest {
    /// If given, the same as in the path.
    id: Option<String>,
    name: Option<String>,
    /// Only operators who see everything set it.
    hosts: Option<Vec<String>>,
    /// Whether forward auth sends it `Remote-Name` and `Remote-Email`.
    send_profile: Option<bool>,
    /// The admin to whose chain the app belongs. Only root sets it.
    admin: Option<String>,
    permissions: Option<Vec<PermissionInput>>,
}

#[derive(Default, Serialize, JsonSchema)]
struct Loaded {
    added: Vec<String>,
    changed: Vec<String>,
    retired: Vec<String>,
    warnings: Vec<String>,
}

fn load(api: &Api<needs::catalog::Edit>) -> Result<Reply> {
    let (Manifest { id: named, name, hosts, send_profile, admin, permissions }, id) =
        (api.body()?, api.id::<String>()?);
    if named.is_some_and(|named| named != id) {
        return Err(Error::invalid("id", "This is another id than the one in the path."));
    }
    let loaded = api.change(|change| {
        let catalog::Loaded { added, changed, retired, .. } = catalog::load(
            change,
            &[AppInput { id, name, hosts, send_profile, admin, permissions }],
        )?
        .pop()
        .unwrap_or_default();
        Ok(Loaded { added, changed, retired, warnings: change.so_far().1 })
    });
    Ok(Reply::json(&loaded.map_err(|error| {
        error.map_fields(|field| field.trim_start_matches("apps[0]").trim_start_matches('.').into())
    })?))
}
