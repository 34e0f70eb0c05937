//! The list of all settings, from which the settings pages and commands are built.

use super::Setting;
use super::kind::Kind;

macro_rules! settings {
    ($($name:ident $key:literal = $default:literal, $kind:expr, $label:literal, $help:literal;)*) => {
        $(pub const $name: &str = $key;)*

        pub const ALL: &[Setting] = &[
            $(Setting { key: $name, label: $label, help: $help, default: $default, kind: $kind }),*
        ];
    };
}

const MINUTES: Kind = Kind::Number { least: 1, most: 525_600 };

settings! {
    COMPANY "general.company" = "Portreeve", Kind::Text,
        "Company name", "Shown on the sign-in page and in the sidebar.";
    TIME_ZONE "general.time_zone" = "UTC", Kind::TimeZone,
        "Time zone", "Times are shown in it, and a date means the end of that day there.";
    COUNTRY "general.country" = "", Kind::Country,
        "Country", "A code such as GB or BR. Phone numbers with no country code are dialled there.";
    CURRENCY "general.currency" = "USD", Kind::CurrencyCode,
        "Currency", "A code such as USD or EUR. Fixed once the ledger has rows.";
    CURRENCY_DECIMALS "general.currency_decimals" = "2", Kind::Number { least: 0, most: 4 },
        "Decimals of the currency", "Fixed once the ledger has rows.";

    SESSION_IDLE_MINUTES "security.session_idle_minutes" = "480", MINUTES,
        "Minutes until an idle session ends", "";
    SESSION_MAX_MINUTES "security.session_max_minutes" = "10080", MINUTES,
        "Minutes until any session ends", "10080 is a week.";
    REQUIRE_MFA "security.require_mfa" = "", Kind::AccountTypes,
        "Require a second factor of", "With none ticked, each account chooses for itself.";
    ANONYMOUS_ACCESS "security.anonymous_access" = "false", Kind::Switch,
        "Anonymous access", "Visitors to other apps get what the anonymous account holds. DISABLE_ANONYMOUS=true forces this off.";

    SMTP_HOST "email.host" = "", Kind::Text,
        "SMTP server", "While this is empty, invitations and reset links are shown to copy.";
    SMTP_PORT "email.port" = "587", Kind::Number { least: 1, most: 65535 },
        "Port", "";
    SMTP_SECURITY "email.security" = "starttls", Kind::OneOf(&["starttls", "tls", "none"]),
        "Encryption", "Choose none only for a server on this machine.";
    SMTP_USERNAME "email.username" = "", Kind::Text,
        "Username", "";
    SMTP_PASSWORD "email.password" = "", Kind::Secret,
        "Password", "";
    MAIL_FROM "email.from" = "", Kind::Email,
        "Sender's address", "";

    SSO_ISSUER "sso.issuer" = "", Kind::Issuer,
        "Issuer", "The OpenID provider's URL, exactly as it names itself. Empty switches single sign-on off.";
    SSO_CLIENT_ID "sso.client_id" = "", Kind::Text,
        "Client ID", "";
    SSO_CLIENT_SECRET "sso.client_secret" = "", Kind::Secret,
        "Client secret", "";
    SSO_LABEL "sso.label" = "single sign-on", Kind::Text,
        "Name on the button", "The sign-in page says “Continue with” and this.";
    SSO_SCOPES "sso.scopes" = "profile email", Kind::Text,
        "Scopes", "Beside openid. Some providers send groups only for a scope of that name.";
    SSO_AUDIENCES "sso.trusted_audiences" = "", Kind::Text,
        "Other trusted audiences", "What an ID token may name beside the client ID, such as Zitadel's project ID.";
    SSO_CREATES "sso.create_accounts" = "false", Kind::Switch,
        "Create an account at the first sign-in", "Anyone whom the provider lets in then gets one.";
    SSO_NEW_TYPE "sso.new_account_type" = "readonly", Kind::OneOf(&["readonly", "support", "collector"]),
        "Type of such accounts", "";
    SSO_NEW_ADMIN "sso.new_account_admin" = "", Kind::Text,
        "Admin whom they work under", "With no admin, they see every reseller's data.";
    SSO_GROUPS_CLAIM "sso.groups_claim" = "groups", Kind::Text,
        "Claim that lists the groups", "A claim of the ID token or of UserInfo, or a path such as realm_access.roles.";
    SSO_ROLE_MAPPING "sso.role_mapping" = "", Kind::RoleMapping,
        "Groups and their roles", "Such as noc = support; billing = collector. A role given this way goes when the group does.";

    APPRISE_URL "notifications.apprise_url" = "", Kind::BaseUrl,
        "Apprise server", "Its base URL, such as http://apprise.example.com:8000. Empty switches Apprise off.";
    APPRISE_LOGIN "notifications.apprise_login" = "", Kind::Secret,
        "Login for the Apprise server", "As name:password, if a proxy in front of it asks for one.";
    APPRISE_SCHEMES "notifications.apprise_schemes" = "tgram, slack, discord, ntfy, ntfys, pover, pbul", Kind::Words,
        "Apprise schemes that accounts may use", "A scheme that names a server, such as gotifys, also needs that server listed below.";
    APPRISE_HOSTS "notifications.apprise_hosts" = "", Kind::Words,
        "Servers that Apprise targets may name", "Each as host or host:port. Empty allows hosted services only.";
    PUSH_CONTACT "notifications.push_contact" = "", Kind::Email,
        "Contact for push services", "An email address. Empty gives them the panel's https URL, or else the sender of its mail.";
    PUSH_RANGES "notifications.push_ranges" = "", Kind::Ranges,
        "Internal addresses that push may reach", "Only for a push service of your own. Empty allows public addresses only.";
    ULTRAMSG_URL "notifications.ultramsg_url" = "https://api.ultramsg.com", Kind::BaseUrl,
        "Ultramsg API", "Resellers' WhatsApp tokens are sent there. Empty switches WhatsApp off.";
    WAN_RANGES "notifications.wan_ranges" = "", Kind::Ranges,
        "Ranges that the WAN check may probe", "Such as 100.64.0.0/10. Any reseller can aim a probe within them. Empty means that nothing is probed.";
    WAN_SECONDS "notifications.wan_seconds" = "300", Kind::Number { least: 1, most: 86_400 },
        "Seconds between checks of a router", "";
    WAN_MISSES "notifications.wan_misses" = "3", Kind::Number { least: 2, most: 100 },
        "Misses in a row that open an outage", "";
    KEEP_DAYS "notifications.keep_days" = "90", Kind::Number { least: 1, most: 3650 },
        "Days to keep inbox messages, deliveries and past outages", "";

    NAS_RANGES "network.nas_ranges" = "", Kind::Ranges,
        "Ranges that a NAS may be in", "Such as 10.0.0.0/24. Only root changes this. While it is empty, no Disconnect is sent.";
    RADIUS_ADDRESS "network.radius_address" = "", Kind::Address,
        "Address of FreeRADIUS", "As the routers reach it. It fills in the lines to paste on each NAS's page.";
    INTERIM_SECONDS "network.interim_seconds" = "300", Kind::Number { least: 60, most: 86_400 },
        "Seconds between accounting updates", "A connection counts as gone after three missed updates.";
    KEEP_CONNECTION_DAYS "network.keep_days" = "90", Kind::Number { least: 1, most: 3650 },
        "Days to keep past connections, refusals and daily traffic", "";
}

/// Settings that only root may change, because they control where other people's secrets are sent
/// and which networks the panel connects to.
pub const ROOTS_ALONE: [&str; 8] = [
    NAS_RANGES,
    APPRISE_URL,
    APPRISE_LOGIN,
    APPRISE_SCHEMES,
    APPRISE_HOSTS,
    PUSH_RANGES,
    ULTRAMSG_URL,
    WAN_RANGES,
];
