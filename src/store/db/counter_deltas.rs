//! A transaction's pending changes to the counters, written once at the commit.

use diesel::connection::SimpleConnection;
use foldhash::HashMap;

use super::backend::Connection;
use super::error::Result;
use super::id_list::IDS_AT_ONCE;

/// Sums are capped at this, so that adding two of them cannot overflow in the database.
const LARGEST_SUM: i64 = i64::MAX / 2;

/// Counts and amounts, by kind, tenant and subject.
#[derive(Default)]
pub(in crate::store) struct CounterDeltas(HashMap<(&'static str, i64, i64), (i64, i64)>);

impl CounterDeltas {
    pub fn forget(&mut self, kind: &str) {
        self.0.retain(|key, _| key.0 != kind);
    }

    pub fn add(
        &mut self,
        kind: &'static str,
        tenant_ids: impl Iterator<Item = i64>,
        subject: i64,
        count: i64,
        amount: i64,
    ) {
        for tenant_id in tenant_ids {
            let sum = self.0.entry((kind, tenant_id, subject)).or_default();
            *sum = (sum.0 + count, sum.1.saturating_add(amount).clamp(-LARGEST_SUM, LARGEST_SUM));
        }
    }

    pub fn write(&self, conn: &mut Connection) -> Result<()> {
        let mut changed: Vec<_> = self.0.iter().filter(|(_, sum)| **sum != (0, 0)).collect();
        changed.sort_unstable();
        let rows: Vec<String> = changed
            .into_iter()
            .map(|((kind, tenant_id, subject), (count, amount))| {
                format!("('{kind}', {tenant_id}, {subject}, {count}, {amount})")
            })
            .collect();
        for rows in rows.chunks(IDS_AT_ONCE) {
            conn.batch_execute(&format!(
                "INSERT INTO tallies VALUES {} ON CONFLICT (kind, place, subject) DO UPDATE \
                 SET count = tallies.count + excluded.count, \
                 amount = CASE WHEN tallies.amount + excluded.amount > {LARGEST_SUM} \
                 THEN {LARGEST_SUM} ELSE tallies.amount + excluded.amount END",
                rows.join(", ")
            ))?;
        }
        Ok(())
    }
}
