//! An actix-session store backed by the `sessions` table, so that sessions can be listed and ended.

use std::sync::Arc;

use actix_session::SessionMiddleware;
use actix_session::storage::{LoadError, SaveError, SessionKey, SessionStore, UpdateError};
use actix_web::cookie::time::Duration;
use actix_web::cookie::{Key, SameSite};
use actix_web::web;
use anyhow::Context;
use serde_json::Value;

use crate::actions;
use crate::actions::Panel;
use crate::actions::auth::sessions::limits;
use crate::actions::auth::{Ticket, session_store, sessions};
use crate::domain::{Timestamp, secret};
use crate::web::http::activity;
use crate::web::http::site::Site;
use crate::web::http::ticket::{LOADED_AS, State, TICKET};

/// Activity is recorded only this often, to avoid a disk write on every request.
const ACTIVITY_NOTED_EVERY_SECONDS: i64 = 20;

pub fn middleware(site: &Arc<Site>) -> SessionMiddleware<Store> {
    let key = ["signing", "encryption"]
        .map(|half| site.panel.key.derive("session cookie", half.as_bytes()));
    SessionMiddleware::builder(Store(site.clone()), Key::from(&key.concat()))
        .cookie_name(site.cookie_name("session"))
        .cookie_secure(site.config.public_url.is_https())
        .cookie_same_site(SameSite::Lax)
        .build()
}

pub struct Store(Arc<Site>);

impl Store {
    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Panel) -> actions::Result<T> + Send + 'static,
    ) -> anyhow::Result<T> {
        let site = self.0.clone();
        Ok(web::block(move || work(&site.panel)).await??)
    }
}

impl SessionStore for Store {
    async fn load(&self, key: &SessionKey) -> Result<Option<State>, LoadError> {
        let (hash, now) = (secret::digest(key.as_ref()), Timestamp::now());
        let found = self.run(move |panel| session_store::find(panel, &hash));
        let Some((session, revision)) = found.await.map_err(LoadError::Other)? else {
            return Ok(None);
        };
        // The guards rely on this: a request with a ticket sees a cache at least as new as itself.
        let panel = &self.0.panel;
        if panel.cached_rules().revision != revision {
            self.0.refresh_memory().await.map_err(|error| LoadError::Other(error.into()))?;
        }
        if !session.is_within(limits(&panel.cached_rules().settings, now)) {
            return Ok(None);
        }
        if now.0 - session.last_seen_at.0 >= ACTIVITY_NOTED_EVERY_SECONDS {
            activity::note(
                &self.0.activity,
                panel,
                activity::Of::Session(session.key_hash.clone()),
            );
        }
        let mut state: State = serde_json::from_str(&session.state)
            .map_err(|error| LoadError::Deserialization(error.into()))?;
        state.insert(LOADED_AS.into(), session.key_hash.into());
        Ok(Some(state))
    }

    async fn save(&self, mut state: State, _: &Duration) -> Result<SessionKey, SaveError> {
        let replaced = state.remove(LOADED_AS);
        let ticket = state
            .get(TICKET)
            .and_then(|ticket| serde_json::from_value::<Ticket>(ticket.clone()).ok());
        let ticket =
            ticket.context("a session without a ticket").map_err(SaveError::Serialization)?;
        let (key, now) = (secret::random_token(), Timestamp::now());
        let session = sessions::Session {
            key_hash: secret::digest(&key),
            account_id: ticket.account,
            state: Value::Object(state).to_string(),
            address: ticket.address,
            browser: ticket.browser,
            created_at: ticket.opened_at,
            last_seen_at: now,
        };
        let opened = self.run(move |panel| {
            session_store::open(panel, &session, replaced.as_ref().and_then(Value::as_str))
        });
        opened.await.map_err(SaveError::Other)?;
        key.try_into().map_err(|error| SaveError::Other(anyhow::Error::new(error)))
    }

    async fn update(
        &self,
        key: SessionKey,
        mut state: State,
        _: &Duration,
    ) -> Result<SessionKey, UpdateError> {
        state.remove(LOADED_AS);
        let (hash, state) = (secret::digest(key.as_ref()), Value::Object(state).to_string());
        let updated = self.run(move |panel| session_store::set_state(panel, &hash, &state));
        updated.await.map(|()| key).map_err(UpdateError::Other)
    }

    /// Does nothing: session lifetimes come from the settings and are applied in `load`.
    async fn update_ttl(&self, _: &SessionKey, _: &Duration) -> anyhow::Result<()> {
        Ok(())
    }

    async fn delete(&self, key: &SessionKey) -> anyhow::Result<()> {
        let hash = secret::digest(key.as_ref());
        if self.0.replaced_sessions.0.lock().remove(&hash) {
            return Ok(());
        }
        self.run(move |panel| session_store::end(panel, &hash)).await
    }
}
