//! The user's own notification settings.

use super::prelude::*;
use crate::access::Source;
use crate::actions::notifications;
use crate::actions::notifications::choices::Choices;
use crate::actions::notifications::destinations::Destination;
use crate::actions::notifications::{choices, destinations, inbox, receivers};
use crate::clients::push::Subscription;
use crate::domain::Channel;
use crate::domain::settings::{APPRISE_SCHEMES, APPRISE_URL};

const HERE: &str = "/account/notifications";

pub fn routes() -> Vec<Route> {
    vec![
        get(HERE, show),
        post("/account/notifications/sources", choose),
        form("/account/notifications/apprise", add_target),
        post("/account/notifications/push", subscribe),
        post("/account/notifications/test", send_test),
        form("/account/notifications/{destination}/remove", remove),
    ]
}

#[derive(Template)]
#[template(path = "account/notifications.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    sources: Vec<&'a Source>,
    choices: Choices,
    destinations: Vec<Destination>,
    email: String,
    can_mail: bool,
    has_apprise: bool,
    push_key: String,
}

impl Page<'_> {
    fn is_chosen(&self, source: &Source, channel: &Channel) -> bool {
        self.choices.contains(&(source.id, *channel))
    }

    fn on(&self, channel: Channel) -> Vec<&Destination> {
        self.destinations.iter().filter(|it| it.channel == channel).collect()
    }
}

fn show(own: &OwnAccount) -> Result<Reply> {
    let (id, settings) = (own.actor.account.id, &own.rules().settings);
    let page = own.read(|reader| {
        let profile = actions::accounts::find(reader, id)?.profile;
        Ok(Page {
            viewer: own,
            sources: receivers::received_by(&own.actor),
            choices: choices::of(reader)?,
            destinations: destinations::list_own(reader)?,
            can_mail: notifications::can_mail(settings, &profile),
            email: profile.email,
            has_apprise: !settings.get(APPRISE_URL).is_empty(),
            push_key: destinations::public_push_key(reader)?,
        })
    })?;
    own.page("Notifications", &page)
}

/// Each checkbox's name is a channel, and its value is a source's name.
fn choose(own: &OwnAccount) -> Result<Reply> {
    let ticked = own.posted.iter().filter_map(|(field, source)| {
        Some((source, Channel::OWN.into_iter().find(|channel| channel.name() == field)?))
    });
    own.change(|change| choices::set(change, &ticked.collect::<Vec<_>>()))?;
    Ok(Reply::redirect(HERE).saying("Saved your choices."))
}

fn add_target(own: &OwnAccount) -> Result<Reply> {
    let mut form = own.form([]);
    let added =
        form.submit(|it| own.change(|change| destinations::add_target(change, it.get("url"))))?;
    if added.is_some() {
        return Ok(Reply::redirect(HERE).saying("Added the target."));
    }
    let schemes = own.rules().settings.get(APPRISE_SCHEMES);
    let hint =
        format!("Such as tgram://BOT_TOKEN/CHAT_ID or ntfy://TOPIC. Allowed here: {schemes}.");
    form.page("Add an Apprise target", "Add target")
        .note("It is stored encrypted, and no page shows it again.")
        .field(form.password("url", "URL").completing("off").hint(hint).required())
        .show(own, HERE)
}

fn subscribe(own: &OwnAccount) -> Result<Reply> {
    let [endpoint, p256dh, auth] =
        ["endpoint", "p256dh", "auth"].map(|it| own.posted.get(it).into());
    own.change(|change| destinations::subscribe(change, &Subscription { endpoint, p256dh, auth }))?;
    Ok(Reply::redirect(HERE).saying("This browser now gets your push messages."))
}

fn send_test(own: &OwnAccount) -> Result<Reply> {
    own.change(inbox::send_test)?;
    Ok(Reply::redirect(HERE)
        .saying("A test message is in your inbox, and on its way to each channel."))
}

fn remove(own: &OwnAccount) -> Result<Reply> {
    let (id, mut form) = (own.segment("destination")?, own.form([]));
    if form.submit(|_| own.change(|change| destinations::remove(change, id)))?.is_some() {
        return Ok(Reply::redirect(HERE).saying("Nothing more is sent there."));
    }
    let destination = own.read(|reader| destinations::find_own(reader, id))?;
    let (submit, consequence) = match destination.channel {
        Channel::Push => ("Remove browser", "It gets no push messages until it subscribes again."),
        _ => ("Remove target", "Nothing more is sent there. To add it again, you need its URL."),
    };
    form.page(format!("Remove {}?", destination.label), submit)
        .note(consequence)
        .fact("Added", own.time(&destination.created_at))
        .destructive()
        .show(own, HERE)
}
