//! A profile as it is written, with the columns by which it is found.

use chrono::NaiveDate;
use diesel::prelude::*;
use serde::{Serialize, Serializer};

use super::record::Profile;
use crate::access::Rules;
use crate::domain::{AccountId, AccountType, Money, ResellerId, ServiceId, Timestamp, fold};
use crate::store::db::schema::accounts;
use crate::store::derived::tenant_columns::TenantColumns;

/// It does not embed the profile, because `COPY` takes only flat rows. As JSON, each field must be
/// as its column holds it.
#[derive(Insertable, Serialize)]
#[diesel(table_name = accounts, treat_none_as_default_value = false)]
pub struct Row {
    pub id: AccountId,
    username: String,
    #[serde(serialize_with = "by_name")]
    kind: AccountType,
    full_name: String,
    email: String,
    phone: String,
    reseller_id: Option<ResellerId>,
    admin_id: Option<AccountId>,
    active: bool,
    service_id: Option<ServiceId>,

    own_price: Option<Money>,
    paid_until: Option<NaiveDate>,
    anchor_day: Option<i64>,
    paid_time: String,
    due: Money,
    address: String,
    notes: String,
    created_by: String,
    created_at: Timestamp,
    last_login_at: Option<Timestamp>,
    version: i64,
    name_key: String,
    pub search: String,
    chain_id: i64,
    family_id: i64,
}

fn by_name<S: Serializer>(kind: &AccountType, out: S) -> Result<S::Ok, S::Error> {
    kind.name().serialize(out)
}

/// Names every field of `Profile`, so that a new one cannot be left out unnoticed.
macro_rules! with_fields_of {
    ($profile:expr; $($field:ident),*; $($more:tt)*) => {{
        let Profile { $($field),* } = $profile;
        Row { $($field,)* $($more)* }
    }};
}

impl Row {
    pub fn of(rules: &Rules, profile: &Profile) -> Self {
        let searched = [&profile.username, &profile.full_name, &profile.email, &profile.phone];
        let tenant_columns = TenantColumns::of(rules, profile.position().tenant());
        with_fields_of!(
            profile.clone();
            id, username, kind, full_name, email, phone, reseller_id, admin_id, active, service_id,
            own_price, paid_until, anchor_day, paid_time, due, address, notes,
            created_by, created_at, last_login_at, version;
            name_key: fold(&profile.username),
            search: searched.map(|text| fold(text)).join("\n"),
            chain_id: tenant_columns.chain,
            family_id: tenant_columns.family
        )
    }
}
