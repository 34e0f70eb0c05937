//! Sends the messages in the outbox. Each attempt runs on its own thread, and each channel has its
//! own limit on threads, so that a service that is down does not delay the others.

use std::sync::Arc;
use std::thread;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::actions::notifications::outbox::Delivery;
use crate::actions::notifications::sending;
use crate::actions::{Panel, Result};
use crate::domain::Channel;

const PAUSE_WHEN_IDLE: Duration = Duration::from_millis(500);
const PAUSE_WHEN_BUSY: Duration = Duration::from_millis(100);
/// Must be well below `sending::CLAIM_LASTS`.
const EXTEND_CLAIMS_EVERY: Duration = Duration::from_secs(8);

/// Disconnects are small, and come in thousands when a service's speed changes.
fn at_once(channel: Channel) -> usize {
    if channel == Channel::Disconnect { 32 } else { 8 }
}

pub struct Sender {
    panel: Arc<Panel>,
    site: Arc<str>,
    running: Vec<(Delivery, JoinHandle<Delivery>)>,
    /// Results not yet saved. They are kept until then, because losing one would
    /// resend its message.
    unsettled: Vec<Delivery>,
    extended: Instant,
}

impl Sender {
    pub fn new(panel: Arc<Panel>, site: String) -> Self {
        let (running, unsettled) = Default::default();
        Self { panel, site: site.into(), running, unsettled, extended: Instant::now() }
    }

    pub fn turn(&mut self) -> Result<()> {
        self.settle()?;
        self.extend_claims()?;
        let busy =
            |channel: Channel| self.running.iter().filter(|it| it.0.channel == channel).count();
        for delivery in sending::claim(&self.panel, |it| at_once(it) - busy(it))? {
            let (panel, site, own) = (self.panel.clone(), self.site.clone(), delivery.clone());
            // If the thread cannot start, the claim expires and the message is retried.
            match thread::Builder::new().spawn(move || sending::attempt(&panel, own, &site)) {
                Ok(thread) => self.running.push((delivery, thread)),
                Err(error) => tracing::error!("no thread for a delivery: {error}"),
            }
        }
        thread::sleep(if self.running.is_empty() { PAUSE_WHEN_IDLE } else { PAUSE_WHEN_BUSY });
        Ok(())
    }

    fn settle(&mut self) -> Result<()> {
        let finished = self.running.extract_if(.., |(_, thread)| thread.is_finished());
        self.unsettled.extend(finished.filter_map(|(_, thread)| thread.join().ok()));
        while let Some(attempted) = self.unsettled.last() {
            sending::settle(&self.panel, attempted)?;
            self.unsettled.pop();
        }
        Ok(())
    }

    fn extend_claims(&mut self) -> Result<()> {
        if self.running.is_empty() {
            self.extended = Instant::now();
        } else if self.extended.elapsed() >= EXTEND_CLAIMS_EVERY {
            let claimed: Vec<Delivery> = self.running.iter().map(|it| it.0.clone()).collect();
            sending::extend_claims(&self.panel, &claimed)?;
            self.extended = Instant::now();
        }
        Ok(())
    }
}
