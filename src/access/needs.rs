//! The panel's own permissions: as a manifest, and as types that guards and actions name.

use std::marker::PhantomData;

use crate::domain::AccountType;

/// What a route or an action needs: any one of these codes.
pub trait Need: Send + 'static {
    fn codes() -> Vec<&'static str>;
}

/// Any one of two to six needs.
pub struct AnyOf<A, B, C = (), D = (), E = (), F = ()>(PhantomData<(A, B, C, D, E, F)>);

impl<A: Need, B: Need, C: Need, D: Need, E: Need, F: Need> Need for AnyOf<A, B, C, D, E, F> {
    fn codes() -> Vec<&'static str> {
        [A::codes(), B::codes(), C::codes(), D::codes(), E::codes(), F::codes()].concat()
    }
}

/// The empty need, which nobody meets.
impl Need for () {
    fn codes() -> Vec<&'static str> {
        Vec::new()
    }
}

pub const PANEL_APP: &str = "panel";

// Also constants, so that the hot paths avoid the allocation in `Need::codes`.
pub const DECISIONS_ASK: &str = "decisions.ask";
pub const NETWORK_CONNECT: &str = "network.connect";
pub const RADIUS_SERVE: &str = "radius.serve";

pub struct Declared {
    pub code: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    /// Initials: **A**dmin, **R**eseller, **S**upport, **C**ollector, read**O**nly, s**U**bscriber.
    pub default_for: &'static str,
    pub traits: &'static [Trait],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trait {
    Write,
    Everyone,
    Operators,
    Independent,
    PerSource,
    PaidOnly,
    /// Widens its page's scope to every tenant.
    Widens,
    /// Added after the first release, so an app may already own its code.
    Added,
    /// The `isp` preset used to declare it.
    FromPreset,
}

impl Declared {
    /// Also accepts the prefixed code, which is used when an app owns the plain one.
    pub fn find(code: &str) -> Option<&'static Self> {
        let code = code.strip_prefix(PANEL_PREFIX).unwrap_or(code);
        PANEL.iter().flat_map(|&(_, branch)| branch).find(|it| it.code == code)
    }

    pub fn has(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }

    pub fn default_holders(&self) -> Vec<AccountType> {
        use AccountType::{Admin, Collector, Readonly, Reseller, Subscriber, Support};
        let initials = [
            ('A', Admin),
            ('R', Reseller),
            ('S', Support),
            ('C', Collector),
            ('O', Readonly),
            ('U', Subscriber),
        ];
        initials.into_iter().filter(|it| self.default_for.contains(it.0)).map(|it| it.1).collect()
    }
}

/// Prefixed to the code of a panel permission when an app owns the plain code.
pub const PANEL_PREFIX: &str = "panel:";

/// A category name, and a list of one page followed by its features.
pub type Branch = (&'static str, &'static [Declared]);

macro_rules! panel_permissions {
    ($($module:ident in $category:literal {
        $($name:ident $code:literal $defaults:literal [$($trait:ident)*] $title:literal $description:literal;)*
    })*) => {
        $(pub mod $module {$(
            #[doc = $description]
            #[allow(dead_code, reason = "some permissions are asked for by code, or through what they widen")]
            pub struct $name;

            impl $crate::access::needs::Need for $name {
                fn codes() -> Vec<&'static str> {
                    vec![$code]
                }
            }
        )*})*

        pub const PANEL: &[Branch] = &[$(($category, &[$(Declared {
            code: $code,
            title: $title,
            description: $description,
            default_for: $defaults,
            traits: &[$(Trait::$trait),*],
        }),*])),*];
    };
}

panel_permissions! {
    dashboard in "Dashboard" {
        View "dashboard.view" "ARSCO" [] "View the dashboard" "Counts and renewals within the viewer's scope.";
        ViewAdmin "dashboard.view_admin" "A" [Independent] "View system metrics" "The server's load, and the top resellers.";
    }
    portal in "Portal" {
        View "portal.view" "U" [Everyone] "Use the portal" "One's own service, paid-until date and payments.";
    }
    users in "Users" {
        View "users.view" "ARSO" [] "View users" "Accounts in scope, with their roles and effective access.";
        Create "users.create" "A" [Write] "Add users" "Create staff accounts of lower rank.";
        Edit "users.edit" "A" [Write] "Edit users" "Change names, email, type and the active switch.";
        Delete "users.delete" "A" [Write] "Delete users" "Remove staff accounts for good.";
        Invite "users.invite" "A" [Write] "Invite users" "Make links by which new staff choose a password.";
        ResetPassword "users.reset_password" "A" [Write] "Reset passwords" "Set another staff account's password.";
        ResetMfa "users.reset_mfa" "A" [Write] "Reset second factors" "Remove another account's authenticator.";
        AssignRoles "users.assign_roles" "A" [Write] "Assign roles" "Give and take roles, globally or on a source.";
        Impersonate "users.impersonate" "A" [Write] "Impersonate users" "See and use the panel as another account.";
        Override "users.override" "" [Write] "Set overrides" "Allow or deny one permission for one account, or block it from a source.";
    }
    permissions in "Permissions" {
        View "permissions.view" "AO" [] "View roles" "Roles, their holders and the permission tree.";
        Create "permissions.create" "" [Write] "Add roles" "Create and copy custom roles.";
        Edit "permissions.edit" "" [Write] "Edit roles" "Change a custom role and its states.";
        Delete "permissions.delete" "" [Write] "Delete roles" "Remove a custom role that nobody holds.";
    }
    resellers in "Resellers" {
        View "resellers.view" "ARSCO" [] "View resellers" "Resellers in scope, with their balances.";
        Create "resellers.create" "A" [Write] "Add resellers" "Create a reseller and its first login.";
        Edit "resellers.edit" "A" [Write] "Edit resellers" "Change the name, group, credit, IP list and active switch.";
        Delete "resellers.delete" "A" [Write] "Delete resellers" "Remove an empty reseller and its staff.";
        Impersonate "resellers.impersonate" "A" [Write] "Impersonate resellers" "See and use the panel as a reseller's login.";
        AddMoney "resellers.add_money" "AR" [Write] "Add money" "Credit a reseller, or fund one's own sub-reseller.";
        Branding "resellers.branding" "AR" [Write] "Edit branding" "Change a reseller's logo, colour, sign-in page and contact details.";
        WhatsApp "resellers.whatsapp" "AR" [Write] "Set up WhatsApp" "Change a reseller's Ultramsg account and its messages to subscribers.";
        WanCheck "resellers.wan_check" "AR" [Write] "Switch the WAN check" "Start or stop the checks of a reseller's subscribers' routers.";
    }
    subscribers in "Subscribers" {
        View "subscribers.view" "ARSCO" [] "View subscribers" "Subscribers in scope.";
        ViewAll "subscribers.view_all" "" [Widens] "View all subscribers" "Read every reseller's subscribers, changing none of them.";
        Create "subscribers.create" "AR" [Write] "Add subscribers" "Create a subscriber for a reseller in scope.";
        Edit "subscribers.edit" "AR" [Write] "Edit subscribers" "Change contact details, the router, the fixed address and, for operators, the price.";
        Delete "subscribers.delete" "AR" [Write] "Delete subscribers" "Remove a subscriber. Its transactions stay.";
        Renew "subscribers.renew" "AR" [Write] "Renew subscribers" "Extend the paid time against the reseller's balance.";
        Inactivate "subscribers.inactivate" "AR" [Write] "Deactivate subscribers" "Switch a subscriber off, and on again.";
        ChangeService "subscribers.change_service" "AR" [Write] "Change services" "Choose what a subscriber's next renewal buys.";
        Rename "subscribers.rename" "AR" [Write] "Rename subscribers" "Change a subscriber's username.";
        Transfer "subscribers.transfer" "AR" [Write] "Transfer subscribers" "Move a subscriber to another reseller in scope.";
        ChangeBulk "subscribers.change_bulk" "AR" [Write] "Use bulk actions" "Act on many subscribers at once. Each row needs its own permission too.";
        ResetPassword "subscribers.reset_password" "AR" [Write] "Reset subscribers' passwords" "Set the password for the portal, or for the network.";
        AddDays "subscribers.add_days" "A" [Write] "Add days" "Set the paid-until date without a charge.";
        Disconnect "subscribers.disconnect" "AR" [Write Added FromPreset] "Disconnect subscribers" "Drop a subscriber's network connections.";
        ResetMac "subscribers.reset_mac" "AR" [Write Added FromPreset] "Reset MAC addresses" "Forget the device that a subscriber is bound to.";
        ViewPassword "subscribers.view_password" "A" [Added FromPreset] "Reveal network passwords" "See the password that a subscriber connects with.";
    }
    services in "Services" {
        View "services.view" "ARSCO" [] "View services" "What can be sold, with price and period.";
        Create "services.create" "A" [Write Operators] "Add services" "Create a service.";
        Edit "services.edit" "A" [Write Operators] "Edit services" "Change a service's name, price and period.";
        Delete "services.delete" "A" [Write Operators] "Delete services" "Remove a service that nobody has.";
        SetRetail "services.set_retail" "AR" [Write Added] "Set retail prices" "Choose what a reseller charges its subscribers.";
    }
    transactions in "Transactions" {
        View "transactions.view" "ARSCO" [] "View transactions" "The ledger of the resellers in scope.";
        ViewAll "transactions.view_all" "" [Widens] "View all transactions" "Read every reseller's ledger.";
        RecordPayment "transactions.record_payment" "ARC" [Write] "Record payments" "Note money collected from a subscriber, with a receipt.";
        Reverse "transactions.reverse" "AR" [Write Added] "Reverse transactions" "Undo a ledger row, with a reason.";
        WriteOff "transactions.write_off" "AR" [Write Added] "Write off dues" "Give up what a subscriber owes.";
    }
    reports in "Reports" {
        View "reports.view" "ARSO" [Added FromPreset] "View reports" "Monthly statements and revenue of the resellers in scope.";
    }
    sessions in "Sessions" {
        View "sessions.view" "ARSO" [] "View sessions" "Who in scope is signed in, or online.";
        ViewAll "sessions.view_all" "" [Widens] "View all sessions" "Read everyone's sign-in sessions and network connections.";
        Revoke "sessions.revoke" "AR" [Write] "End sessions" "Sign another account out.";
    }
    nas in "Network" {
        View "nas.view" "AO" [Added FromPreset] "View access servers" "The routers that subscribers connect through.";
        Create "nas.create" "A" [Write Added FromPreset] "Add access servers" "Register a router.";
        Edit "nas.edit" "A" [Write Added FromPreset] "Edit access servers" "Change a router's address, secret or source.";
        Delete "nas.delete" "A" [Write Added FromPreset] "Delete access servers" "Stop answering a router.";
    }
    router_read in "Network" {
        Login "nas.login_read" "" [PerSource Added] "Read on routers" "Log in to a source's routers, to look.";
    }
    router_write in "Network" {
        Login "nas.login_write" "" [Write PerSource Added] "Write on routers" "Log in to a source's routers, to configure them.";
    }
    router_full in "Network" {
        Login "nas.login_full" "" [Write PerSource Added] "Full control of routers" "Log in to a source's routers with every right.";
    }
    network in "Network" {
        Connect "network.connect" "U" [Everyone PaidOnly Added] "Connect to the network" "Go online, while paid.";
    }
    sources in "Sources" {
        View "sources.view" "AO" [Operators] "View sources" "Sources, and who has what on each.";
        Create "sources.create" "" [Write Operators] "Add sources" "Create a source.";
        Edit "sources.edit" "" [Write Operators] "Edit sources" "Rename or describe a source.";
        Delete "sources.delete" "" [Write Operators] "Delete sources" "Remove a source and every grant on it.";
    }
    receiving in "Alerts" {
        Alerts "alerts.receive" "A" [PerSource] "Receive alerts" "Get a source's alerts in the inbox, and on the channels that one chooses.";
    }
    publishing in "Alerts" {
        Alerts "alerts.publish" "" [Write PerSource] "Publish alerts" "Post an alert on a source through the API, to all who receive there.";
    }
    deliveries in "Alerts" {
        View "deliveries.view" "AR" [] "View deliveries" "Whether messages to accounts in scope went out, without their text.";
        Retry "deliveries.retry" "AR" [Write] "Retry deliveries" "Try a message that failed again.";
    }
    banners in "Banners" {
        View "banners.view" "AO" [Operators] "View banners" "Notices that are shown to resellers' accounts.";
        Edit "banners.edit" "A" [Write Operators] "Post banners" "Broadcast a notice, or take it down.";
    }
    requests in "Governance" {
        Create "requests.create" "ARSCO" [Added] "Request access" "Ask for a permission or a role, for a limited time.";
    }
    approvals in "Governance" {
        Approve "requests.approve" "A" [Write Added] "Approve requests" "Give lower ranks what they ask for, if one holds it oneself.";
    }
    reviews in "Governance" {
        View "reviews.view" "A" [Added] "View reviews" "Reviews of grants, and their reports.";
        Edit "reviews.edit" "A" [Write Added] "Run reviews" "Start a review, and keep, end or revoke the grants of lower ranks in it.";
    }
    audit in "Audit" {
        View "audit.view" "A" [Operators] "View the audit trail" "Every change and refusal in scope.";
    }
    catalog in "Catalog" {
        View "catalog.view" "AO" [Operators] "View the catalog" "Every app's permissions, and who holds each.";
        Edit "catalog.edit" "" [Write Operators] "Register apps" "Load the manifest of one's own app, or remove that app.";
    }
    general_settings in "Settings" {
        View "settings.general.view" "" [Operators] "View general settings" "The company's name, time zone and currency.";
        Edit "settings.general.edit" "" [Write Operators] "Edit general settings" "Change the company's name, time zone and currency.";
    }
    security_settings in "Settings" {
        View "settings.security.view" "" [Operators] "View security settings" "Session limits, second factors and anonymous access.";
        Edit "settings.security.edit" "" [Write Operators] "Edit security settings" "Change session limits, second factors and anonymous access.";
    }
    email_settings in "Settings" {
        View "settings.email.view" "" [Operators] "View email settings" "The mail server. Only root changes it.";
    }
    sso_settings in "Settings" {
        View "settings.sso.view" "" [Operators] "View SSO settings" "The OpenID Connect provider. Only root changes it.";
    }
    notification_settings in "Settings" {
        View "settings.notifications.view" "" [Operators] "View notification settings" "Apprise, push, WhatsApp and the WAN check.";
        Edit "settings.notifications.edit" "" [Write Operators] "Edit notification settings" "Change the pace of WAN checks, the push contact and how long messages are kept. Only root changes servers and ranges.";
    }
    network_settings in "Settings" {
        View "settings.network.view" "" [Operators Added] "View network settings" "Routers' ranges, and accounting.";
        Edit "settings.network.edit" "" [Write Operators Added] "Edit network settings" "Change accounting. Only root changes the ranges.";
    }
    metrics in "Integration" {
        View "metrics.view" "" [Operators] "Read metrics" "Counts of decisions, refusals and sign-ins, and request times, for Prometheus.";
    }
    decisions in "Integration" {
        Ask "decisions.ask" "" [] "Ask for decisions" "Let other software ask what accounts in scope may do.";
    }
    radius in "Integration" {
        Serve "radius.serve" "" [Operators Added] "Serve RADIUS" "For FreeRADIUS. It reads network passwords, so only root gives it.";
    }
}
