//! API routes for alert preferences and for publishing alerts.

use std::collections::BTreeMap;

use actix_web::http::{Method, StatusCode};

use super::gate::Token;
use super::prelude::*;
use crate::actions::OnField;
use crate::actions::notifications::{alerts, choices, destinations};
use crate::domain::{Channel, fold, text};
use crate::web::route::with_method;

/// The default for a newly chosen source whose channels are not given.
const DEFAULT_CHANNELS: [Channel; 2] = [Channel::Apprise, Channel::Push];

pub fn routes() -> Vec<Route> {
    vec![
        get("/api/v1/me/alerts", show).documented(
            Operation::new("The sources whose alerts are sent on to the caller, and where to")
                .giving::<Preferences>(200),
        ),
        with_method(Method::PUT, "/api/v1/me/alerts", replace).documented(
            Operation::new("Choose sources, among those with alerts.receive, and Apprise targets")
                .taking::<PreferencesBody>()
                .giving::<Preferences>(200),
        ),
        post("/api/v1/sources/{name}/alerts", publish).documented(
            Operation::new("Post an alert, with alerts.publish on the source")
                .taking::<AlertBody>()
                .giving::<Accepted>(202),
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Preferences {
    sources: Vec<String>,
    /// Each source's channels.
    channels: BTreeMap<String, Vec<&'static str>>,
    /// Target URLs.
    apprise: Vec<String>,
}

/// An absent field stays as it is, and a list replaces the stored one.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct PreferencesBody {
    sources: Option<Vec<String>>,
    /// For some of the sources, any of email, apprise and push. A new source gets the last two.
    channels: Option<BTreeMap<String, Vec<String>>>,
    /// Target URLs.
    apprise: Option<Vec<String>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct AlertBody {
    /// One line of up to 200 characters.
    title: String,
    /// Plain text of up to 4000 characters.
    body: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Accepted {}

fn show(token: &Token) -> Result<Reply> {
    token.audited(choices::check_may_choose(&token.actor))?;
    Ok(Reply::json(&token.read(preferences)?))
}

fn preferences(reader: &mut Reader<'_>) -> Result<Preferences> {
    let actor = reader.actor;
    let mut channels = BTreeMap::<String, Vec<_>>::new();
    for (source, channel) in choices::of(reader)? {
        channels.entry(actor.rules.sources.name(source).into()).or_default().push(channel.name());
    }
    let apprise = destinations::targets(reader)?;
    Ok(Preferences { sources: channels.keys().cloned().collect(), channels, apprise })
}

fn replace(token: &Token) -> Result<Reply> {
    let PreferencesBody { sources, channels, apprise } = token.body()?;
    let channels = channels.unwrap_or_default();
    let saved = token.change(|change| {
        let actor = change.actor.clone();
        let stored = choices::of(&mut change.reader())?;
        let sources = match sources {
            Some(listed) => listed,
            None => {
                [preferences(&mut change.reader())?.sources, channels.keys().cloned().collect()]
                    .concat()
            }
        };
        let mut wanted = Vec::new();
        for name in &sources {
            let id = choices::held_source(&actor, name)?;
            let had: Vec<Channel> = stored.iter().filter(|it| it.0 == id).map(|it| it.1).collect();
            let chosen = match channels.iter().find(|(other, _)| fold(other) == fold(name)) {
                Some((_, typed)) => typed.iter().map(|it| channel(it)).collect::<Result<_>>()?,
                None if had.is_empty() => DEFAULT_CHANNELS.into(),
                None => had,
            };
            wanted.extend(chosen.into_iter().map(|channel| (name.as_str(), channel)));
        }
        choices::set(change, &wanted)?;
        apprise.map_or(Ok(()), |urls| destinations::set_targets(change, &urls))?;
        preferences(&mut change.reader())
    })?;
    Ok(Reply::json(&saved))
}

fn channel(typed: &str) -> Result<Channel> {
    text::one_of("channel", typed, Channel::OWN, Channel::name).on_field("channels")
}

fn publish(token: &Token) -> Result<Reply> {
    let (AlertBody { title, body }, source) = (token.body()?, token.segment::<String>("name")?);
    token.change(|change| alerts::publish(change, &source, &title, &body.unwrap_or_default()))?;
    Ok(Reply::json(&Accepted {}).with_status(StatusCode::ACCEPTED))
}
