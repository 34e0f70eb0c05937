//! The row that is written for a profile, including the columns used for lookup and search.

use chrono::NaiveDate;
use diesel::prelude::*;
use serde::{Serialize, Serializer};

use super::record::Profile;
use crate::access::Rules;
use crate::domain::{
    AccountId, AccountType, Money, ResellerId, ServiceId, Timestamp, fold, search,
};
use crate::store::db::schema::accounts;
use crate::store::derived::tenant_columns::TenantColumns;

/// Repeats the profile's fields because `COPY` accepts only flat rows. Each field must serialize to
/// JSON exactly as its column stores it.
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
    network_password: String,
    fixed_address: Option<String>,
    bind_mac: bool,
    mac: String,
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

/// Destructures every field of `Profile`, so that forgetting a new one is a compile error.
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
            network_password, fixed_address, bind_mac, mac,
            created_by, created_at, last_login_at, version;
            name_key: fold(&profile.username),
            search: search::with_phones(&searched.map(|text| fold(text)).join("\n")),
            chain_id: tenant_columns.chain,
            family_id: tenant_columns.family
        )
    }
}
