//! Notification channels, and validation of where messages and probes may go.
//! Nothing here does I/O.

pub mod apprise;
pub mod endpoint;
pub mod router;
pub mod template;

use super::{Parsed, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Channel {
    Mail,
    Apprise,
    Push,
    WhatsApp,
    /// An RFC 5176 Disconnect-Request to a NAS.
    Disconnect,
}

impl Channel {
    pub const ALL: [Self; 5] =
        [Self::Mail, Self::Apprise, Self::Push, Self::WhatsApp, Self::Disconnect];
    /// The channels that an account can choose for itself. WhatsApp is set up by its reseller.
    pub const OWN: [Self; 3] = [Self::Mail, Self::Apprise, Self::Push];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mail => "email",
            Self::Apprise => "apprise",
            Self::Push => "push",
            Self::WhatsApp => "whatsapp",
            Self::Disconnect => "disconnect",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Mail => "Email",
            Self::Apprise => "Apprise",
            Self::Push => "Push",
            Self::WhatsApp => "WhatsApp",
            Self::Disconnect => "Disconnect",
        }
    }

    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("channel", typed, Self::ALL, Self::name)
    }
}

/// Like `text::line`, but keeps line breaks.
pub fn lines(typed: &str, longest: usize) -> Parsed<String> {
    let kept = typed.trim().replace("\r\n", "\n");
    text::line(&kept.replace(['\n', '\t'], " "), longest).map(|_| kept)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_carriage_return_is_kept() {
        assert_eq!(lines("a\r\n\tb", 10).unwrap(), "a\n\tb");
        assert!(lines("a\r\r\nb", 10).is_err());
    }
}
