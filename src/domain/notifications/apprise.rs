//! Validates Apprise target URLs, which control where the Apprise server connects.

use crate::domain::settings::{APPRISE_HOSTS, APPRISE_SCHEMES, Settings};
use crate::domain::{Parsed, text};

/// Services with a fixed server: what looks like a host in their URLs is a token.
const HOSTED: [&str; 10] =
    ["tgram", "slack", "discord", "pover", "pbul", "gchat", "prowl", "join", "line", "twilio"];

/// Returns the URL if the settings allow it. Errors never include the URL, since it is a secret.
pub fn target(typed: &str, settings: &Settings) -> Parsed<String> {
    let url = text::line(typed, 1000)?;
    let (scheme, rest) =
        url.split_once("://").ok_or("Enter an Apprise URL, such as ntfy://TOPIC.")?;
    if !settings.lists(APPRISE_SCHEMES, scheme) {
        return Err(format!("The allowed schemes are: {}.", settings.get(APPRISE_SCHEMES)));
    }
    let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
    let is_of = |part: &str, marks: &str| {
        part.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
    };
    // Apprise splits one string into several URLs, and an option can name a server or a file.
    if authority.is_empty()
        || !is_of(authority, "-_.~:@+=")
        || !is_of(path, "-_.~:@+=/#%")
        || authority.matches('@').count() > 1
        || rest.contains(":/")
    {
        return Err("Enter one URL, with no spaces, commas or ?options.".into());
    }
    let scheme = scheme.to_lowercase();
    // If anything follows the first word, ntfy treats that word as a server rather than a topic.
    let is_topic = ["ntfy", "ntfys"].contains(&scheme.as_str()) && is_of(rest, "-_");
    let host = authority.rsplit('@').next().unwrap_or_default();
    if HOSTED.contains(&scheme.as_str()) || is_topic || settings.lists(APPRISE_HOSTS, host) {
        return Ok(format!("{scheme}://{rest}"));
    }
    Err("This URL names a server of its own, and no operator has allowed that server.".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn by_default_only_hosted_services_pass() {
        let settings = Settings::default();
        for good in ["tgram://123:AbC_d/456", "slack://a/b/c/#ops", "discord://1/t", "NTFY://a-b"] {
            assert!(target(good, &settings).is_ok(), "{good}");
        }
        for bad in [
            "json://a.example/x",
            "ntfy://a.example/topic",
            "ntfy://intranet/topic",
            "ntfy://intranet:80",
            "ntfy://user@intranet",
            "ntfy://intranet?to=topic",
            "ntfy://intranet%2Ftopic",
            "ntfy://topic json://a.example",
            "tgram://1:a/2,json://a.example",
            "tgram://1:a/json://a.example",
            "slack://a/b/c?template=/etc/x",
            "://",
            "ntfy://",
        ] {
            assert!(target(bad, &settings).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_listed_server_passes_and_its_lookalikes_do_not() {
        let listed = [(APPRISE_SCHEMES, "json"), (APPRISE_HOSTS, "a.example, b.example:81")];
        let settings = Settings::new(listed.map(|(key, it)| (key.into(), it.into())).into());
        assert!(target("json://me:pw@A.example/hook", &settings).is_ok());
        assert!(target("json://b.example:81", &settings).is_ok());
        for bad in ["a.example:22", "a.example.c.example", "a.example@c.example", "c#@a.example"] {
            assert!(target(&format!("json://{bad}"), &settings).is_err(), "{bad}");
        }
    }
}
