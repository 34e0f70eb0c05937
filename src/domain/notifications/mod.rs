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

/// Requires a country code, because guessing the country could send an invoice to a stranger.
pub fn international_phone(typed: &str) -> Parsed<String> {
    let compact: String = typed.chars().filter(|c| !" -().".contains(*c)).collect();
    let digits = compact.strip_prefix('+').or(compact.strip_prefix("00")).unwrap_or_default();
    if (7..=15).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit()) {
        return Ok(format!("+{digits}"));
    }
    Err("The phone number needs its country code, as in +1 202 555 0100.".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_carriage_return_is_kept() {
        assert_eq!(lines("a\r\n\tb", 10).unwrap(), "a\n\tb");
        assert!(lines("a\r\r\nb", 10).is_err());
    }

    #[test]
    fn a_phone_number_needs_its_country() {
        assert_eq!(international_phone("+1 (202) 555-0100").unwrap(), "+12025550100");
        assert_eq!(international_phone("0012025550100").unwrap(), "+12025550100");
        for bad in ["202 555 0100", "+12", "+12025550100,+12025550101", "+12025550100@g.us"] {
            assert!(international_phone(bad).is_err(), "{bad}");
        }
    }
}
