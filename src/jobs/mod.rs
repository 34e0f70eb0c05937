//! Background jobs. Every node runs all of them, and they coordinate through the database.

mod sender;

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crate::actions;
use crate::actions::governance::uses;
use crate::actions::network::reports;
use crate::actions::network::watch::Watch;
use crate::actions::notifications::{choices, destinations, expiry, wan, whatsapp};
use crate::actions::{Panel, notifications};
use crate::domain::Timestamp;

const SECOND: Duration = Duration::from_secs(1);

/// Starts the jobs that use only the database.
pub fn start_inside(panel: &Arc<Panel>) -> anyhow::Result<()> {
    destinations::ensure_push_key(panel)?;
    let mut swept_until = Timestamp(0);
    sweep("lost sources", panel, 2 * SECOND, move |panel| {
        let now = Timestamp::now();
        choices::drop_expired(panel, swept_until, now).map(|()| swept_until = now)
    })?;
    sweep("expiry notices", panel, 5 * SECOND, expiry::announce)?;
    sweep("last uses", panel, 2 * SECOND, uses::store_noted)?;
    sweep("invoices", panel, 5 * SECOND, whatsapp::queue_invoices)?;
    for (name, store) in [
        ("accounting", reports::store_unaudited as fn(&Panel) -> _),
        ("router logins", reports::store_audited),
    ] {
        let panel = panel.clone();
        repeat(name, move || store(&panel))?;
    }
    sweep("old connections", panel, 3600 * SECOND, reports::forget_old)?;
    Ok(sweep("old messages", panel, 3600 * SECOND, notifications::forget_old)?)
}

/// Starts the jobs that connect to other machines. `site` is the public URL.
pub fn start_sending(panel: &Arc<Panel>, site: String) -> std::io::Result<()> {
    let mut sender = sender::Sender::new(panel.clone(), site);
    repeat("outbox", move || sender.turn())?;
    let (watched, mut watch) = (panel.clone(), Watch::default());
    repeat("disconnects", move || watch.turn(&watched).map(|()| thread::sleep(SECOND)))?;
    let panel = panel.clone();
    repeat("wan check", move || {
        thread::sleep(SECOND);
        wan::check_some(&panel)
    })
}

/// Repeats `work` with a pause that grows with its run time, so slow queries run less often.
fn sweep(
    name: &'static str,
    panel: &Arc<Panel>,
    pause: Duration,
    mut work: impl FnMut(&Panel) -> actions::Result<()> + Send + 'static,
) -> std::io::Result<()> {
    let panel = panel.clone();
    repeat(name, move || {
        let began = Instant::now();
        work(&panel)?;
        thread::sleep(pause.max((began.elapsed() * 20).min(60 * SECOND)));
        Ok(())
    })
}

/// Runs `turn` in a loop on a new thread. Only the first of consecutive failures is logged, so a
/// database outage does not log an error every second.
fn repeat(
    name: &'static str,
    mut turn: impl FnMut() -> actions::Result<()> + Send + 'static,
) -> std::io::Result<()> {
    let run = move || {
        let mut was_failing = false;
        loop {
            let result = turn();
            if let Err(error) = &result {
                if !was_failing {
                    tracing::error!("the job \"{name}\" failed, and will keep trying: {error}");
                }
                thread::sleep(SECOND);
            }
            was_failing = result.is_err();
        }
    };
    thread::Builder::new().name(name.into()).spawn(run).map(drop)
}
