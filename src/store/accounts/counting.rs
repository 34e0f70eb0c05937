//! Updates the account counters when account rows change.

use super::record::Record;
use crate::store::db::transaction::Tx;
use crate::store::derived::counters::{
    ACCOUNTS, OWING, PAID_UNTIL, RESELLER, ROLE, SERVICE, day_number,
};
use crate::store::derived::tenant_columns::TenantColumns;

/// `sign` is 1 to add the account to the counters, and -1 to remove it.
pub fn count_account(tx: &mut Tx<'_>, at: TenantColumns, record: &Record, sign: i64) {
    let (profile, held) = (&record.profile, &record.assignments);
    tx.counters.add(ACCOUNTS, at.holders(), profile.is_subscriber().into(), sign, 0);
    for (position, it) in held.iter().enumerate() {
        if held[..position].iter().all(|earlier| earlier.role != it.role) {
            tx.counters.add(ROLE, at.holders(), it.role.0, sign, 0);
        }
    }
    if let Some(service) = profile.service_id {
        tx.counters.add(SERVICE, at.holders(), service.0, sign, 0);
    }
    if profile.is_subscriber() {
        tx.counters.add(RESELLER, at.holders(), at.reseller, sign, 0);
        if profile.due.0 > 0 {
            tx.counters.add(OWING, at.holders(), 0, sign, sign * profile.due.0);
        }
        if profile.active {
            tx.counters.add(
                PAID_UNTIL,
                at.holders(),
                profile.paid_until.map_or(0, day_number),
                sign,
                0,
            );
        }
    }
}
