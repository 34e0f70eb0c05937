-- Rows that the first release wrote, through its own commands, pages and API, under migrations
-- 0001 to 0004. They stand for what installations hold, so they are never edited. All is invented.

INSERT INTO panel (id, instance, key_check, revision, last_id, audit_length, audit_hash, audit_seal) VALUES
(1, '18d1e6c37615', 'f34c85f16260f4f15fb9593fc348c625ea3ddec5bb9c4b459ae669f25dd5c852', 25, 42, 80, 'b1109d32108ca455678f5aab2d26fd6d5f073aa183513b4ee90ef8b67cd3ea85', '7581701a2cb1ba6137a39030f00cd9192a72e25bb6776700c1e542f5cced8280');

INSERT INTO touches (revision, kind, subject) VALUES
(1, 'catalog', 0),
(1, 'role', 1),
(1, 'role', 2),
(1, 'role', 3),
(1, 'role', 4),
(1, 'role', 5),
(1, 'role', 6),
(1, 'role', 7),
(1, 'role', 8),
(1, 'account', 9),
(2, 'settings', 0),
(3, 'catalog', 0),
(3, 'sources', 0),
(3, 'role', 4),
(3, 'role', 12),
(3, 'role', 13),
(3, 'reseller', 15),
(3, 'reseller', 16),
(3, 'reseller', 17),
(3, 'account', 14),
(3, 'account', 18),
(3, 'account', 19),
(3, 'account', 20),
(3, 'account', 21),
(3, 'account', 22),
(3, 'account', 23),
(4, 'settings', 0),
(5, 'settings', 0),
(6, 'settings', 0),
(7, 'settings', 0),
(8, 'settings', 0),
(9, 'settings', 0),
(10, 'settings', 0),
(11, 'settings', 0),
(12, 'settings', 0),
(13, 'settings', 0),
(14, 'account', 18),
(15, 'account', 19),
(16, 'account', 22),
(17, 'account', 29),
(18, 'account', 30),
(19, 'account', 31),
(20, 'account', 40),
(21, 'account', 23),
(22, 'catalog', 0),
(23, 'settings', 0),
(24, 'settings', 0),
(25, 'settings', 0);

INSERT INTO settings (name, value) VALUES
('general.company', 'Valley Networks'),
('general.time_zone', 'Europe/Lisbon'),
('email.password', 'Rr64k_0OAnawyOm3UaAwBDFD-KOyH7mfo66ziXptH3IqiWQexCi9GPBhgpLSf2nbpad_aZDM-Bgz'),
('sso.issuer', 'https://id.example.com'),
('sso.client_id', 'panel'),
('sso.client_secret', 'SL4C8YGjNG-34fyYCMap83C8kc7I7KVDIWY35O0iTF4TsQVWnlnGC-DucWvbtxFhOqcLeantyDNA'),
('notifications.wan_seconds', '1'),
('notifications.wan_misses', '2'),
('notifications.ultramsg_url', ''),
('notifications.apprise_url', ''),
('notifications.wan_ranges', '');

INSERT INTO apps (id, name, hosts, registered_by) VALUES
('panel', 'Panel', '', NULL),
('noc', 'Network operations', 'noc.example.com', NULL);

INSERT INTO permissions (id, app_id, code, title, description, category, page_id, independent, effect, audience, per_source, widens_id, default_for, routes, position, retired) VALUES
(1, 'panel', 'dashboard.view', 'View the dashboard', 'Counts and renewals within the viewer''s scope.', 'Dashboard', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller
support
collector
readonly', '', 0, FALSE),
(2, 'panel', 'dashboard.view_admin', 'View system metrics', 'The server''s load, and the top resellers.', 'Dashboard', 1, TRUE, 'read', 'staff', FALSE, NULL, 'admin', '', 1, FALSE),
(3, 'panel', 'portal.view', 'Use the portal', 'One''s own service, paid-until date and payments.', 'Portal', NULL, FALSE, 'read', 'everyone', FALSE, NULL, 'subscriber', '', 2, FALSE),
(4, 'panel', 'users.view', 'View users', 'Accounts in scope, with their roles and effective access.', 'Users', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller
support
readonly', '', 3, FALSE),
(5, 'panel', 'users.create', 'Add users', 'Create staff accounts of lower rank.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 4, FALSE),
(6, 'panel', 'users.edit', 'Edit users', 'Change names, email, type and the active switch.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 5, FALSE),
(7, 'panel', 'users.delete', 'Delete users', 'Remove staff accounts for good.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 6, FALSE),
(8, 'panel', 'users.invite', 'Invite users', 'Make links by which new staff choose a password.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 7, FALSE),
(9, 'panel', 'users.reset_password', 'Reset passwords', 'Set another staff account''s password.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 8, FALSE),
(10, 'panel', 'users.reset_mfa', 'Reset second factors', 'Remove another account''s authenticator.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 9, FALSE),
(11, 'panel', 'users.assign_roles', 'Assign roles', 'Give and take roles, globally or on a source.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 10, FALSE),
(12, 'panel', 'users.impersonate', 'Impersonate users', 'See and use the panel as another account.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 11, FALSE),
(13, 'panel', 'users.override', 'Set overrides', 'Allow or deny one permission for one account, or block it from a source.', 'Users', 4, FALSE, 'write', 'staff', FALSE, NULL, '', '', 12, FALSE),
(14, 'panel', 'permissions.view', 'View roles', 'Roles, their holders and the permission tree.', 'Permissions', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
readonly', '', 13, FALSE),
(15, 'panel', 'permissions.create', 'Add roles', 'Create and copy custom roles.', 'Permissions', 14, FALSE, 'write', 'staff', FALSE, NULL, '', '', 14, FALSE),
(16, 'panel', 'permissions.edit', 'Edit roles', 'Change a custom role and its states.', 'Permissions', 14, FALSE, 'write', 'staff', FALSE, NULL, '', '', 15, FALSE),
(17, 'panel', 'permissions.delete', 'Delete roles', 'Remove a custom role that nobody holds.', 'Permissions', 14, FALSE, 'write', 'staff', FALSE, NULL, '', '', 16, FALSE),
(18, 'panel', 'resellers.view', 'View resellers', 'Resellers in scope, with their balances.', 'Resellers', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller
support
collector
readonly', '', 17, FALSE),
(19, 'panel', 'resellers.create', 'Add resellers', 'Create a reseller and its first login.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 18, FALSE),
(20, 'panel', 'resellers.edit', 'Edit resellers', 'Change the name, group, credit, IP list and active switch.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 19, FALSE),
(21, 'panel', 'resellers.delete', 'Delete resellers', 'Remove an empty reseller and its staff.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 20, FALSE),
(22, 'panel', 'resellers.impersonate', 'Impersonate resellers', 'See and use the panel as a reseller''s login.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 21, FALSE),
(23, 'panel', 'resellers.add_money', 'Add money', 'Credit a reseller, or fund one''s own sub-reseller.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 22, FALSE),
(24, 'panel', 'resellers.branding', 'Edit branding', 'Change a reseller''s logo, colour and sign-in page.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 23, FALSE),
(25, 'panel', 'resellers.whatsapp', 'Set up WhatsApp', 'Change a reseller''s Ultramsg account and its messages to subscribers.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 24, FALSE),
(26, 'panel', 'resellers.wan_check', 'Switch the WAN check', 'Start or stop the checks of a reseller''s subscribers'' routers.', 'Resellers', 18, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 25, FALSE),
(27, 'panel', 'subscribers.view', 'View subscribers', 'Subscribers in scope.', 'Subscribers', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller
support
collector
readonly', '', 26, FALSE),
(28, 'panel', 'subscribers.view_all', 'View all subscribers', 'Read every reseller''s subscribers, changing none of them.', 'Subscribers', 27, TRUE, 'read', 'staff', FALSE, 27, '', '', 27, FALSE),
(29, 'panel', 'subscribers.create', 'Add subscribers', 'Create a subscriber for a reseller in scope.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 28, FALSE),
(30, 'panel', 'subscribers.edit', 'Edit subscribers', 'Change contact details, the router and, for operators, the price.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 29, FALSE),
(31, 'panel', 'subscribers.delete', 'Delete subscribers', 'Remove a subscriber. Its transactions stay.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 30, FALSE),
(32, 'panel', 'subscribers.renew', 'Renew subscribers', 'Extend the paid time against the reseller''s balance.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 31, FALSE),
(33, 'panel', 'subscribers.inactivate', 'Inactivate subscribers', 'Switch a subscriber off, and on again.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 32, FALSE),
(34, 'panel', 'subscribers.change_service', 'Change services', 'Choose what a subscriber''s next renewal buys.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 33, FALSE),
(35, 'panel', 'subscribers.rename', 'Rename subscribers', 'Change a subscriber''s username.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 34, FALSE),
(36, 'panel', 'subscribers.transfer', 'Transfer subscribers', 'Move a subscriber to another reseller in scope.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 35, FALSE),
(37, 'panel', 'subscribers.change_bulk', 'Use bulk actions', 'Act on many subscribers at once. Each row needs its own permission too.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 36, FALSE),
(38, 'panel', 'subscribers.reset_password', 'Reset subscribers'' passwords', 'Set the password for the portal.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 37, FALSE),
(39, 'panel', 'subscribers.add_days', 'Add days', 'Set the paid-until date without a charge.', 'Subscribers', 27, FALSE, 'write', 'staff', FALSE, NULL, 'admin', '', 38, FALSE),
(40, 'panel', 'services.view', 'View services', 'What can be sold, with price and period.', 'Services', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller
support
collector
readonly', '', 39, FALSE),
(41, 'panel', 'services.create', 'Add services', 'Create a service.', 'Services', 40, FALSE, 'write', 'operators', FALSE, NULL, 'admin', '', 40, FALSE),
(42, 'panel', 'services.edit', 'Edit services', 'Change a service''s name, price and period.', 'Services', 40, FALSE, 'write', 'operators', FALSE, NULL, 'admin', '', 41, FALSE),
(43, 'panel', 'services.delete', 'Delete services', 'Remove a service that nobody has.', 'Services', 40, FALSE, 'write', 'operators', FALSE, NULL, 'admin', '', 42, FALSE),
(44, 'panel', 'transactions.view', 'View transactions', 'The ledger of the resellers in scope.', 'Transactions', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller
support
collector
readonly', '', 43, FALSE),
(45, 'panel', 'transactions.view_all', 'View all transactions', 'Read every reseller''s ledger.', 'Transactions', 44, TRUE, 'read', 'staff', FALSE, 44, '', '', 44, FALSE),
(46, 'panel', 'transactions.record_payment', 'Record payments', 'Note money collected from a subscriber, with a receipt.', 'Transactions', 44, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller
collector', '', 45, FALSE),
(47, 'panel', 'sessions.view', 'View sessions', 'Who in scope is signed in, and from where.', 'Sessions', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller
support
readonly', '', 46, FALSE),
(48, 'panel', 'sessions.view_all', 'View all sessions', 'Read everyone''s sign-in sessions.', 'Sessions', 47, TRUE, 'read', 'staff', FALSE, 47, '', '', 47, FALSE),
(49, 'panel', 'sessions.revoke', 'End sessions', 'Sign another account out.', 'Sessions', 47, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 48, FALSE),
(50, 'panel', 'sources.view', 'View sources', 'Sources, and who has what on each.', 'Sources', NULL, FALSE, 'read', 'operators', FALSE, NULL, 'admin
readonly', '', 49, FALSE),
(51, 'panel', 'sources.create', 'Add sources', 'Create a source.', 'Sources', 50, FALSE, 'write', 'operators', FALSE, NULL, '', '', 50, FALSE),
(52, 'panel', 'sources.edit', 'Edit sources', 'Rename or describe a source.', 'Sources', 50, FALSE, 'write', 'operators', FALSE, NULL, '', '', 51, FALSE),
(53, 'panel', 'sources.delete', 'Delete sources', 'Remove a source and every grant on it.', 'Sources', 50, FALSE, 'write', 'operators', FALSE, NULL, '', '', 52, FALSE),
(54, 'panel', 'alerts.receive', 'Receive alerts', 'Get a source''s alerts in the inbox, and on the channels that one chooses.', 'Alerts', NULL, FALSE, 'read', 'staff', TRUE, NULL, 'admin', '', 53, FALSE),
(55, 'panel', 'alerts.publish', 'Publish alerts', 'Post an alert on a source through the API, to all who receive there.', 'Alerts', NULL, FALSE, 'write', 'staff', TRUE, NULL, '', '', 54, FALSE),
(56, 'panel', 'deliveries.view', 'View deliveries', 'Whether messages to accounts in scope went out, without their text.', 'Alerts', NULL, FALSE, 'read', 'staff', FALSE, NULL, 'admin
reseller', '', 55, FALSE),
(57, 'panel', 'deliveries.retry', 'Retry deliveries', 'Try a message that failed again.', 'Alerts', 56, FALSE, 'write', 'staff', FALSE, NULL, 'admin
reseller', '', 56, FALSE),
(58, 'panel', 'banners.view', 'View banners', 'Notices that are shown to resellers'' accounts.', 'Banners', NULL, FALSE, 'read', 'operators', FALSE, NULL, 'admin
readonly', '', 57, FALSE),
(59, 'panel', 'banners.edit', 'Post banners', 'Broadcast a notice, or take it down.', 'Banners', 58, FALSE, 'write', 'operators', FALSE, NULL, 'admin', '', 58, FALSE),
(60, 'panel', 'audit.view', 'View the audit trail', 'Every change and refusal in scope.', 'Audit', NULL, FALSE, 'read', 'operators', FALSE, NULL, 'admin', '', 59, FALSE),
(61, 'panel', 'catalog.view', 'View the catalog', 'Every app''s permissions, and who holds each.', 'Catalog', NULL, FALSE, 'read', 'operators', FALSE, NULL, 'admin
readonly', '', 60, FALSE),
(62, 'panel', 'catalog.edit', 'Register apps', 'Load the manifest of one''s own app, or remove that app.', 'Catalog', 61, FALSE, 'write', 'operators', FALSE, NULL, '', '', 61, FALSE),
(63, 'panel', 'settings.general.view', 'View general settings', 'The company''s name, time zone and currency.', 'Settings', NULL, FALSE, 'read', 'operators', FALSE, NULL, '', '', 62, FALSE),
(64, 'panel', 'settings.general.edit', 'Edit general settings', 'Change the company''s name, time zone and currency.', 'Settings', 63, FALSE, 'write', 'operators', FALSE, NULL, '', '', 63, FALSE),
(65, 'panel', 'settings.security.view', 'View security settings', 'Session limits, second factors and anonymous access.', 'Settings', NULL, FALSE, 'read', 'operators', FALSE, NULL, '', '', 64, FALSE),
(66, 'panel', 'settings.security.edit', 'Edit security settings', 'Change session limits, second factors and anonymous access.', 'Settings', 65, FALSE, 'write', 'operators', FALSE, NULL, '', '', 65, FALSE),
(67, 'panel', 'settings.email.view', 'View email settings', 'The mail server. Only root changes it.', 'Settings', NULL, FALSE, 'read', 'operators', FALSE, NULL, '', '', 66, FALSE),
(68, 'panel', 'settings.sso.view', 'View SSO settings', 'The OpenID Connect provider. Only root changes it.', 'Settings', NULL, FALSE, 'read', 'operators', FALSE, NULL, '', '', 67, FALSE),
(69, 'panel', 'settings.notifications.view', 'View notification settings', 'Apprise, push, WhatsApp and the WAN check.', 'Settings', NULL, FALSE, 'read', 'operators', FALSE, NULL, '', '', 68, FALSE),
(70, 'panel', 'settings.notifications.edit', 'Edit notification settings', 'Change the pace of WAN checks, the push contact and how long messages are kept. Only root changes servers and ranges.', 'Settings', 69, FALSE, 'write', 'operators', FALSE, NULL, '', '', 69, FALSE),
(71, 'panel', 'metrics.view', 'Read metrics', 'Counts of decisions, refusals and sign-ins, and request times, for Prometheus.', 'Integration', NULL, FALSE, 'read', 'operators', FALSE, NULL, '', '', 70, FALSE),
(72, 'panel', 'decisions.ask', 'Ask for decisions', 'Let other software ask what accounts in scope may do.', 'Integration', NULL, FALSE, 'read', 'staff', FALSE, NULL, '', '', 71, FALSE),
(73, 'noc', 'maps.view', 'maps.view', '', 'General', NULL, FALSE, 'read', 'everyone', FALSE, NULL, 'admin', 'GET /maps
/tiles/**', 0, FALSE),
(74, 'noc', 'maps.edit', 'maps.edit', '', 'General', 73, FALSE, 'write', 'everyone', FALSE, NULL, 'admin', '', 1, TRUE);

INSERT INTO sources (id, name, name_key, description, version) VALUES
(10, 'north', 'north', 'The hills', 1),
(11, 'south', 'south', '', 1);

INSERT INTO roles (id, name, name_key, title, description, builtin, home, home_id, version) VALUES
(1, 'root', 'root', 'Root', 'The owner. Passes every check.', TRUE, 'root', NULL, 1),
(2, 'admin', 'admin', 'Admin', 'Runs its own chain of resellers and staff.', TRUE, 'root', NULL, 1),
(3, 'reseller', 'reseller', 'Reseller', 'A reseller''s login.', TRUE, 'root', NULL, 1),
(4, 'support', 'support', 'Support', 'Staff who read by default.', TRUE, 'root', NULL, 2),
(5, 'collector', 'collector', 'Collector', 'Staff who see billing and record payments.', TRUE, 'root', NULL, 1),
(6, 'readonly', 'readonly', 'Read-only', 'Staff who can never change anything.', TRUE, 'root', NULL, 1),
(7, 'subscriber', 'subscriber', 'Subscriber', 'An end customer, with the portal.', TRUE, 'root', NULL, 1),
(8, 'anonymous', 'anonymous', 'Anonymous', 'Visitors to other apps who have not signed in.', TRUE, 'root', NULL, 1),
(12, 'Listener', 'listener', 'Hears alerts', '', FALSE, 'root', NULL, 1),
(13, 'JR-SALES', 'jr-sales', '', '', FALSE, 'root', NULL, 1);

INSERT INTO role_states (role_id, permission_id, allow) VALUES
(12, 54, TRUE),
(12, 73, TRUE),
(13, 1, TRUE),
(13, 27, TRUE),
(13, 32, TRUE),
(4, 44, FALSE);

INSERT INTO resellers (id, name, name_key, parent_id, admin_id, group_id, active, balance, credit, allowed_ips, created_by, created_at, version) VALUES
(15, 'Acme', 'acme', NULL, 14, NULL, TRUE, 6000, 5000, '', 'command line', 1797748220, 1),
(16, 'Zénith', 'zénith', NULL, NULL, NULL, FALSE, 0, 0, '', 'command line', 1797748220, 1),
(17, 'Acme East', 'acme east', 15, 14, 13, TRUE, 2700, 0, '127.0.0.0/8, 2001:db8::/32', 'command line', 1797748220, 1);

INSERT INTO services (id, name, name_key, price, period_length, period_in_months, home, home_id, version) VALUES
(27, 'Fibre', 'fibre', 1000, 1, TRUE, 'root', NULL, 1),
(28, 'Day pass', 'day pass', 150, 1, FALSE, 'root', NULL, 1);

INSERT INTO accounts (id, username, name_key, search, kind, full_name, email, phone, reseller_id, admin_id, active, service_id, own_price, paid_until, anchor_day, created_by, created_at, last_login_at, version) VALUES
(9, 'anonymous', 'anonymous', 'anonymous


', 'anonymous', '', '', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'portreeve', 1797748220, NULL, 1),
(14, 'ada', 'ada', 'ada
ada o''neill

', 'admin', 'Ada O''Neill', '', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1797748220, NULL, 1),
(18, 'olga', 'olga', 'olga

olga@example.com
', 'root', '', 'olga@example.com', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1797748220, 1797748221, 1),
(19, 'amir', 'amir', 'amir


', 'reseller', '', '', '', 15, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1797748220, 1797748221, 1),
(20, 'erin', 'erin', 'erin


', 'reseller', '', '', '', 17, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1797748220, NULL, 1),
(21, 'zoë', 'zoë', 'zoë
zoë 佐藤

', 'reseller', 'Zoë 佐藤', '', '', 16, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1797748220, NULL, 1),
(22, 'nora', 'nora', 'nora


', 'support', '', '', '', NULL, 14, TRUE, NULL, NULL, NULL, NULL, 'command line', 1797748220, 1797748221, 1),
(23, 'tess', 'tess', 'tess


', 'collector', '', '', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1797748220, 1797748221, 2),
(29, 'suki', 'suki', 'suki
suki brook

+1 202 555 0100', 'subscriber', 'Suki Brook', '', '+1 202 555 0100', 15, NULL, TRUE, 27, NULL, '2091-02-28', 31, 'olga', 1797748221, NULL, 2),
(30, 'émile', 'émile', 'émile


', 'subscriber', '', '', '', 17, NULL, TRUE, 28, NULL, '2091-06-03', 3, 'olga', 1797748221, NULL, 2),
(31, 'zack', 'zack', 'zack


', 'subscriber', '', '', '', 16, NULL, TRUE, NULL, NULL, NULL, NULL, 'olga', 1797748221, NULL, 1),
(40, 'ivy', 'ivy', 'ivy

ivy@example.com
', 'readonly', '', 'ivy@example.com', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'olga', 1797748221, NULL, 1);

INSERT INTO assignments (account_id, position, role_id, source_id, expires_at) VALUES
(9, 0, 8, NULL, NULL),
(14, 0, 2, NULL, NULL),
(19, 0, 3, NULL, NULL),
(20, 0, 3, NULL, NULL),
(21, 0, 3, NULL, NULL),
(22, 0, 4, NULL, NULL),
(22, 1, 12, 10, 3818448000),
(29, 0, 7, NULL, NULL),
(30, 0, 7, NULL, NULL),
(31, 0, 7, NULL, NULL),
(40, 0, 6, NULL, NULL),
(23, 0, 5, NULL, NULL);

INSERT INTO overrides (account_id, position, permission_id, source_id, allow, expires_at, reason, set_by) VALUES
(22, 0, 18, NULL, FALSE, NULL, '', 'command line'),
(22, 1, 73, NULL, TRUE, 3823632000, 'Outage cover', 'command line'),
(23, 0, 73, NULL, TRUE, 1797755422, 'For an afternoon', 'olga');

INSERT INTO blocks (account_id, source_id) VALUES
(22, 11);

INSERT INTO credentials (account_id, password_hash, epoch, must_change_password, mfa_required, totp_key, totp_step) VALUES
(14, '$argon2id$v=19$m=19456,t=2,p=1$UJluZ1LQODY9yJ3olQv7Cw$5GSDkCsV0nqZoWeTZuNAtT0e7cj8u16D8UtN7uNh32g', 1, FALSE, FALSE, NULL, 0),
(18, '$argon2id$v=19$m=19456,t=2,p=1$rKYuJ0ibSKiwxmOprO5Grw$mnoNQeB8bgy04B+5vyBxpBBDMOPBhtADIU9WHEViZg0', 1, FALSE, FALSE, NULL, 0),
(19, '$argon2id$v=19$m=19456,t=2,p=1$MOIQAEzXhpB4oyAW5azphg$dGffBIebjcKoBanqCRWmIJNecStJWUpfeBoJRc9xPNM', 1, FALSE, FALSE, NULL, 0),
(22, '$argon2id$v=19$m=19456,t=2,p=1$pMHQKoOHWfwgYaAMfjUtRQ$t8fFvAkX0OupZOKNERrb7y32b0wIvi8gQEgSQ34AdyU', 1, FALSE, FALSE, NULL, 0),
(23, '$argon2id$v=19$m=19456,t=2,p=1$WWNxbZ2LNXgY0fU/hKyXlg$7KPd30bYMu22CkGx5BBaHJTMvljq2heDFAnbMTU2wKo', 1, FALSE, FALSE, 'vHJhVVIM9mgtg6AQzusHTc1p-j2Fu9Ngmxza93iwpnOY3hgQWvG66e-DLCRdV4vS0kh0c5b26Il1ND3i', 59924940);

INSERT INTO sessions (key_hash, account_id, state, address, browser, created_at, last_seen_at) VALUES
('a8afe4fc10bf31cc9e593e78732e4c8b39ca1865160857e80852d7bc0665e34a', 18, '{"ticket":{"account":18,"acting_as":null,"address":"127.0.0.1","awaits_code":false,"browser":"fixture","csrf":"DlwT6-EkvWVAkn_ynO0X2n5jr4zBCVjlgZWsSg4w7tE","epoch":1,"has_second_factor":false,"method":"password","opened_at":1797748221}}', '127.0.0.1', 'fixture', 1797748221, 1797748221),
('2e22f27f00ea2fd92c13808139e24063a0e27a2091416a3306fab3bbccfde260', 19, '{"ticket":{"account":19,"acting_as":null,"address":"127.0.0.1","awaits_code":false,"browser":"fixture","csrf":"f_Qtcwc2_2TD2IZDgNFQtUPOOzD2UuNpFs3oJw-ezyw","epoch":1,"has_second_factor":false,"method":"password","opened_at":1797748221}}', '127.0.0.1', 'fixture', 1797748221, 1797748221),
('3b7c3878dd89ccb9e3931816686fbbef1c9d9e63c50cbf38dce8687e9faac006', 22, '{"ticket":{"account":22,"acting_as":null,"address":"127.0.0.1","awaits_code":false,"browser":"fixture","csrf":"6AnI8g9N5QlYRpgpmtOGRref0aZrZco3ZREt22iewOQ","epoch":1,"has_second_factor":false,"method":"password","opened_at":1797748221}}', '127.0.0.1', 'fixture', 1797748221, 1797748221),
('53bbca6ed691de6a1042a97008e999ed3b8f717e92030cb134a0198f0e2f0965', 23, '{"ticket":{"account":23,"acting_as":null,"address":"127.0.0.1","awaits_code":false,"browser":"fixture","csrf":"M_i0qwROukpAWEIal45HSk7cyE6tOxcL1gJQv3CVZ98","epoch":1,"has_second_factor":true,"method":"password","opened_at":1797748221}}', '127.0.0.1', 'fixture', 1797748221, 1797748221);

INSERT INTO audit (id, at, actor_name, real_actor_name, actor_key, address, action, target_kind, target_name, target_key, actor_id, account_id, reseller_id, admin_id, old_values, new_values, hash, repeats, repeats_seal) VALUES
(1, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'root', 'root', NULL, NULL, NULL, NULL, '{}', '{"role description":"The owner. Passes every check.","role name":"root","role title":"Root"}', 'b1150dd4f5e7bc4712dd43321e32f93aa9cd0862d4aa44932bd7d1e0001e5c59', 1, ''),
(2, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'admin', 'admin', NULL, NULL, NULL, NULL, '{}', '{"role description":"Runs its own chain of resellers and staff.","role name":"admin","role title":"Admin"}', '7ef32fd38b0bc5a5ce1192e32bc18b889b44edc3e2c5765f38d7417589549251', 1, ''),
(3, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'reseller', 'reseller', NULL, NULL, NULL, NULL, '{}', '{"role description":"A reseller''s login.","role name":"reseller","role title":"Reseller"}', '984a9bf0f4f027416b8079c0c667af0553bf498b685942f6a8cfd5b531b370d9', 1, ''),
(4, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'support', 'support', NULL, NULL, NULL, NULL, '{}', '{"role description":"Staff who read by default.","role name":"support","role title":"Support"}', '4d1ee6e7cb4c3d3c3a1f3654582106833df2d83b69f96c9582ee703e506587ec', 1, ''),
(5, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'collector', 'collector', NULL, NULL, NULL, NULL, '{}', '{"role description":"Staff who see billing and record payments.","role name":"collector","role title":"Collector"}', 'fa2be29ff55d15ac366cf473ab7777ce0e4e9fd1f77b74aeaf1f85dd02542ace', 1, ''),
(6, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'readonly', 'readonly', NULL, NULL, NULL, NULL, '{}', '{"role description":"Staff who can never change anything.","role name":"readonly","role title":"Read-only"}', 'd830227d561aa67b0e8f8765bd01e9e05d3ae105e8e8ad63bf6ad136a20d2715', 1, ''),
(7, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'subscriber', 'subscriber', NULL, NULL, NULL, NULL, '{}', '{"role description":"An end customer, with the portal.","role name":"subscriber","role title":"Subscriber"}', '71550cab9da7c8972709e1be42b81d9db01051c1cc05d1119032dbf32b4eefca', 1, ''),
(8, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'anonymous', 'anonymous', NULL, NULL, NULL, NULL, '{}', '{"role description":"Visitors to other apps who have not signed in.","role name":"anonymous","role title":"Anonymous"}', '8169e22ed7a3b07a8f94555df226b72196d1205c4030fd0e342d93e7571b0e99', 1, ''),
(9, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'user', 'anonymous', 'anonymous', NULL, 9, NULL, NULL, '{}', '{"active":"true","role anonymous":"permanent","type":"anonymous","username":"anonymous"}', 'a65b39868472d792b884bd15396381a46b575467dc24030423580dff1e4cac84', 1, ''),
(10, 1797748220, 'portreeve', '', 'portreeve
', '', 'create', 'app', 'panel', 'panel', NULL, NULL, NULL, NULL, '{}', '{"alerts.publish":"audience = \"staff\", category = \"Alerts\", description = \"Post an alert on a source through the API, to all who receive there.\", per_source = true, title = \"Publish alerts\"","alerts.receive":"audience = \"staff\", category = \"Alerts\", default_for = [\"admin\"], description = \"Get a source''s alerts in the inbox, and on the channels that one chooses.\", effect = \"read\", per_source = true, title = \"Receive alerts\"","app name":"Panel","audit.view":"audience = \"operators\", category = \"Audit\", default_for = [\"admin\"], description = \"Every change and refusal in scope.\", effect = \"read\", title = \"View the audit trail\"","banners.edit":"audience = \"operators\", category = \"Banners\", default_for = [\"admin\"], description = \"Broadcast a notice, or take it down.\", page = \"banners.view\", title = \"Post banners\"","banners.view":"audience = \"operators\", category = \"Banners\", default_for = [\"admin\",\"readonly\"], description = \"Notices that are shown to resellers'' accounts.\", effect = \"read\", title = \"View banners\"","catalog.edit":"audience = \"operators\", category = \"Catalog\", description = \"Load the manifest of one''s own app, or remove that app.\", page = \"catalog.view\", title = \"Register apps\"","catalog.view":"audience = \"operators\", category = \"Catalog\", default_for = [\"admin\",\"readonly\"], description = \"Every app''s permissions, and who holds each.\", effect = \"read\", title = \"View the catalog\"","dashboard.view":"audience = \"staff\", category = \"Dashboard\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"Counts and renewals within the viewer''s scope.\", effect = \"read\", title = \"View the dashboard\"","dashboard.view_admin":"audience = \"staff\", category = \"Dashboard\", default_for = [\"admin\"], description = \"The server''s load, and the top resellers.\", effect = \"read\", independent = true, page = \"dashboard.view\", title = \"View system metrics\"","decisions.ask":"audience = \"staff\", category = \"Integration\", description = \"Let other software ask what accounts in scope may do.\", effect = \"read\", title = \"Ask for decisions\"","deliveries.retry":"audience = \"staff\", category = \"Alerts\", default_for = [\"admin\",\"reseller\"], description = \"Try a message that failed again.\", page = \"deliveries.view\", title = \"Retry deliveries\"","deliveries.view":"audience = \"staff\", category = \"Alerts\", default_for = [\"admin\",\"reseller\"], description = \"Whether messages to accounts in scope went out, without their text.\", effect = \"read\", title = \"View deliveries\"","metrics.view":"audience = \"operators\", category = \"Integration\", description = \"Counts of decisions, refusals and sign-ins, and request times, for Prometheus.\", effect = \"read\", title = \"Read metrics\"","permissions.create":"audience = \"staff\", category = \"Permissions\", description = \"Create and copy custom roles.\", page = \"permissions.view\", title = \"Add roles\"","permissions.delete":"audience = \"staff\", category = \"Permissions\", description = \"Remove a custom role that nobody holds.\", page = \"permissions.view\", title = \"Delete roles\"","permissions.edit":"audience = \"staff\", category = \"Permissions\", description = \"Change a custom role and its states.\", page = \"permissions.view\", title = \"Edit roles\"","permissions.view":"audience = \"staff\", category = \"Permissions\", default_for = [\"admin\",\"readonly\"], description = \"Roles, their holders and the permission tree.\", effect = \"read\", title = \"View roles\"","portal.view":"category = \"Portal\", default_for = [\"subscriber\"], description = \"One''s own service, paid-until date and payments.\", effect = \"read\", title = \"Use the portal\"","resellers.add_money":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Credit a reseller, or fund one''s own sub-reseller.\", page = \"resellers.view\", title = \"Add money\"","resellers.branding":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Change a reseller''s logo, colour and sign-in page.\", page = \"resellers.view\", title = \"Edit branding\"","resellers.create":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"Create a reseller and its first login.\", page = \"resellers.view\", title = \"Add resellers\"","resellers.delete":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"Remove an empty reseller and its staff.\", page = \"resellers.view\", title = \"Delete resellers\"","resellers.edit":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"Change the name, group, credit, IP list and active switch.\", page = \"resellers.view\", title = \"Edit resellers\"","resellers.impersonate":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"See and use the panel as a reseller''s login.\", page = \"resellers.view\", title = \"Impersonate resellers\"","resellers.view":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"Resellers in scope, with their balances.\", effect = \"read\", title = \"View resellers\"","resellers.wan_check":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Start or stop the checks of a reseller''s subscribers'' routers.\", page = \"resellers.view\", title = \"Switch the WAN check\"","resellers.whatsapp":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Change a reseller''s Ultramsg account and its messages to subscribers.\", page = \"resellers.view\", title = \"Set up WhatsApp\"","services.create":"audience = \"operators\", category = \"Services\", default_for = [\"admin\"], description = \"Create a service.\", page = \"services.view\", title = \"Add services\"","services.delete":"audience = \"operators\", category = \"Services\", default_for = [\"admin\"], description = \"Remove a service that nobody has.\", page = \"services.view\", title = \"Delete services\"","services.edit":"audience = \"operators\", category = \"Services\", default_for = [\"admin\"], description = \"Change a service''s name, price and period.\", page = \"services.view\", title = \"Edit services\"","services.view":"audience = \"staff\", category = \"Services\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"What can be sold, with price and period.\", effect = \"read\", title = \"View services\"","sessions.revoke":"audience = \"staff\", category = \"Sessions\", default_for = [\"admin\",\"reseller\"], description = \"Sign another account out.\", page = \"sessions.view\", title = \"End sessions\"","sessions.view":"audience = \"staff\", category = \"Sessions\", default_for = [\"admin\",\"reseller\",\"support\",\"readonly\"], description = \"Who in scope is signed in, and from where.\", effect = \"read\", title = \"View sessions\"","sessions.view_all":"audience = \"staff\", category = \"Sessions\", description = \"Read everyone''s sign-in sessions.\", effect = \"read\", page = \"sessions.view\", title = \"View all sessions\", widens = \"sessions.view\"","settings.email.view":"audience = \"operators\", category = \"Settings\", description = \"The mail server. Only root changes it.\", effect = \"read\", title = \"View email settings\"","settings.general.edit":"audience = \"operators\", category = \"Settings\", description = \"Change the company''s name, time zone and currency.\", page = \"settings.general.view\", title = \"Edit general settings\"","settings.general.view":"audience = \"operators\", category = \"Settings\", description = \"The company''s name, time zone and currency.\", effect = \"read\", title = \"View general settings\"","settings.notifications.edit":"audience = \"operators\", category = \"Settings\", description = \"Change the pace of WAN checks, the push contact and how long messages are kept. Only root changes servers and ranges.\", page = \"settings.notifications.view\", title = \"Edit notification settings\"","settings.notifications.view":"audience = \"operators\", category = \"Settings\", description = \"Apprise, push, WhatsApp and the WAN check.\", effect = \"read\", title = \"View notification settings\"","settings.security.edit":"audience = \"operators\", category = \"Settings\", description = \"Change session limits, second factors and anonymous access.\", page = \"settings.security.view\", title = \"Edit security settings\"","settings.security.view":"audience = \"operators\", category = \"Settings\", description = \"Session limits, second factors and anonymous access.\", effect = \"read\", title = \"View security settings\"","settings.sso.view":"audience = \"operators\", category = \"Settings\", description = \"The OpenID Connect provider. Only root changes it.\", effect = \"read\", title = \"View SSO settings\"","sources.create":"audience = \"operators\", category = \"Sources\", description = \"Create a source.\", page = \"sources.view\", title = \"Add sources\"","sources.delete":"audience = \"operators\", category = \"Sources\", description = \"Remove a source and every grant on it.\", page = \"sources.view\", title = \"Delete sources\"","sources.edit":"audience = \"operators\", category = \"Sources\", description = \"Rename or describe a source.\", page = \"sources.view\", title = \"Edit sources\"","sources.view":"audience = \"operators\", category = \"Sources\", default_for = [\"admin\",\"readonly\"], description = \"Sources, and who has what on each.\", effect = \"read\", title = \"View sources\"","subscribers.add_days":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\"], description = \"Set the paid-until date without a charge.\", page = \"subscribers.view\", title = \"Add days\"","subscribers.change_bulk":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Act on many subscribers at once. Each row needs its own permission too.\", page = \"subscribers.view\", title = \"Use bulk actions\"","subscribers.change_service":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Choose what a subscriber''s next renewal buys.\", page = \"subscribers.view\", title = \"Change services\"","subscribers.create":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Create a subscriber for a reseller in scope.\", page = \"subscribers.view\", title = \"Add subscribers\"","subscribers.delete":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Remove a subscriber. Its transactions stay.\", page = \"subscribers.view\", title = \"Delete subscribers\"","subscribers.edit":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Change contact details, the router and, for operators, the price.\", page = \"subscribers.view\", title = \"Edit subscribers\"","subscribers.inactivate":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Switch a subscriber off, and on again.\", page = \"subscribers.view\", title = \"Inactivate subscribers\"","subscribers.rename":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Change a subscriber''s username.\", page = \"subscribers.view\", title = \"Rename subscribers\"","subscribers.renew":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Extend the paid time against the reseller''s balance.\", page = \"subscribers.view\", title = \"Renew subscribers\"","subscribers.reset_password":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Set the password for the portal.\", page = \"subscribers.view\", title = \"Reset subscribers'' passwords\"","subscribers.transfer":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Move a subscriber to another reseller in scope.\", page = \"subscribers.view\", title = \"Transfer subscribers\"","subscribers.view":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"Subscribers in scope.\", effect = \"read\", title = \"View subscribers\"","subscribers.view_all":"audience = \"staff\", category = \"Subscribers\", description = \"Read every reseller''s subscribers, changing none of them.\", effect = \"read\", page = \"subscribers.view\", title = \"View all subscribers\", widens = \"subscribers.view\"","transactions.record_payment":"audience = \"staff\", category = \"Transactions\", default_for = [\"admin\",\"reseller\",\"collector\"], description = \"Note money collected from a subscriber, with a receipt.\", page = \"transactions.view\", title = \"Record payments\"","transactions.view":"audience = \"staff\", category = \"Transactions\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"The ledger of the resellers in scope.\", effect = \"read\", title = \"View transactions\"","transactions.view_all":"audience = \"staff\", category = \"Transactions\", description = \"Read every reseller''s ledger.\", effect = \"read\", page = \"transactions.view\", title = \"View all transactions\", widens = \"transactions.view\"","users.assign_roles":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Give and take roles, globally or on a source.\", page = \"users.view\", title = \"Assign roles\"","users.create":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Create staff accounts of lower rank.\", page = \"users.view\", title = \"Add users\"","users.delete":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Remove staff accounts for good.\", page = \"users.view\", title = \"Delete users\"","users.edit":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Change names, email, type and the active switch.\", page = \"users.view\", title = \"Edit users\"","users.impersonate":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"See and use the panel as another account.\", page = \"users.view\", title = \"Impersonate users\"","users.invite":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Make links by which new staff choose a password.\", page = \"users.view\", title = \"Invite users\"","users.override":"audience = \"staff\", category = \"Users\", description = \"Allow or deny one permission for one account, or block it from a source.\", page = \"users.view\", title = \"Set overrides\"","users.reset_mfa":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Remove another account''s authenticator.\", page = \"users.view\", title = \"Reset second factors\"","users.reset_password":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Set another staff account''s password.\", page = \"users.view\", title = \"Reset passwords\"","users.view":"audience = \"staff\", category = \"Users\", default_for = [\"admin\",\"reseller\",\"support\",\"readonly\"], description = \"Accounts in scope, with their roles and effective access.\", effect = \"read\", title = \"View users\""}', '8d2f6ebd59a83cab791ccd83533b4bf749a35131e01ddfd5749eeb0d81596841', 1, ''),
(11, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.ultramsg_url', 'notifications.ultramsg_url', NULL, NULL, NULL, NULL, '{"value":"https://api.ultramsg.com"}', '{"value":"http://127.0.0.1:34115"}', 'ec3fb32a0f05eeb8beafdd02b55315706f6c21678ffcd3e972c3e71cf6551560', 1, ''),
(12, 1797748220, 'command line', '', 'command line
', '', 'create', 'app', 'noc', 'noc', NULL, NULL, NULL, NULL, '{}', '{"app hosts":"noc.example.com","app name":"Network operations","maps.edit":"default_for = [\"admin\"], page = \"maps.view\"","maps.view":"default_for = [\"admin\"], effect = \"read\", routes = [\"GET /maps\",\"/tiles/**\"]"}', '9f684752767b37031be6ca35036b571bdb672565f66741aec084bd355d55ebdb', 1, ''),
(13, 1797748220, 'command line', '', 'command line
', '', 'create', 'source', 'north', 'north', NULL, NULL, NULL, NULL, '{}', '{"description":"The hills","name":"north"}', '2311e47ae8b5dea45558be50ac5de3b99f0d23abf232941b46f7a68265441284', 1, ''),
(14, 1797748220, 'command line', '', 'command line
', '', 'create', 'source', 'south', 'south', NULL, NULL, NULL, NULL, '{}', '{"name":"south"}', 'a16631b7abfb3ac1084a0caf5f7668caa888e9f7c9e6c1f1c7de1c08337ca6ce', 1, ''),
(15, 1797748220, 'command line', '', 'command line
', '', 'create', 'role', 'Listener', 'listener', NULL, NULL, NULL, NULL, '{}', '{"alerts.receive":"allow","maps.view":"allow","role name":"Listener","role title":"Hears alerts"}', 'ddfb1726dac42497347d04f798993562f1b9728734651f3147498a254f9360b1', 1, ''),
(16, 1797748220, 'command line', '', 'command line
', '', 'create', 'role', 'JR-SALES', 'jr-sales', NULL, NULL, NULL, NULL, '{}', '{"dashboard.view":"allow","role name":"JR-SALES","subscribers.renew":"allow","subscribers.view":"allow"}', 'e895f382f9cf2156a8bf1fa5ba6d31582b2474fec6c03e78b2ef7d5b2e0027ab', 1, ''),
(17, 1797748220, 'command line', '', 'command line
', '', 'revoke', 'role', 'support', 'support', NULL, NULL, NULL, NULL, '{"transactions.view":"inherit"}', '{"transactions.view":"deny"}', '293cbaeb008b0d34258ed2a07ae1f960ac2e34168dbd00f96bc4d839ee427f17', 1, ''),
(18, 1797748220, 'command line', '', 'command line
', '', 'create', 'user', 'ada', 'ada', NULL, 14, NULL, 14, '{}', '{"active":"true","full_name":"Ada O''Neill","role admin":"permanent","type":"admin","username":"ada"}', '51d259454f12e53b1e942441e021c7aa0b290f95a07a54256c55522f592ed91a', 1, ''),
(19, 1797748220, 'command line', '', 'command line
', '', 'create', 'reseller', 'Acme', 'acme', NULL, NULL, 15, 14, '{}', '{"active":"true","admin":"ada","credit":"50.00","name":"Acme"}', 'f050704bc50e7aa26f6935bfae9991444aa3b3f04c02c731ee9aea7e64658086', 1, ''),
(20, 1797748220, 'command line', '', 'command line
', '', 'create', 'reseller', 'Zénith', 'zénith', NULL, NULL, 16, NULL, '{}', '{"active":"false","credit":"0.00","name":"Zénith"}', 'd731a4fc77edda00a890e582443742a8e33c8191a86c5d3052f89a75f7278675', 1, ''),
(21, 1797748220, 'command line', '', 'command line
', '', 'create', 'reseller', 'Acme East', 'acme east', NULL, NULL, 17, 14, '{}', '{"active":"true","admin":"ada","allowed_ips":"127.0.0.0/8, 2001:db8::/32","credit":"0.00","group":"JR-SALES","name":"Acme East","parent":"Acme"}', 'ba9a270cc2613e8ae8e9373aa54efef31821023d5c2d654fb9cf5948ce9d315c', 1, ''),
(22, 1797748220, 'command line', '', 'command line
', '', 'create', 'user', 'olga', 'olga', NULL, 18, NULL, NULL, '{}', '{"active":"true","email":"olga@example.com","type":"root","username":"olga"}', '7bcf2d2407c595eb284f616154326227c1e19969e058cfc361e22efb3f02d2a1', 1, ''),
(23, 1797748220, 'command line', '', 'command line
', '', 'create', 'user', 'amir', 'amir', NULL, 19, 15, 14, '{}', '{"active":"true","reseller":"Acme","role reseller":"permanent","type":"reseller","username":"amir"}', 'af8cefab7e2abdf2d8c77470d7fdfee36761f662663524d1331e5f72bae57b6b', 1, ''),
(24, 1797748220, 'command line', '', 'command line
', '', 'create', 'user', 'erin', 'erin', NULL, 20, 17, 14, '{}', '{"active":"true","reseller":"Acme East","role reseller":"permanent","type":"reseller","username":"erin"}', '26ffac933b68ea231489ff5e91476909777b2d68074cb712224780db718d6ac8', 1, ''),
(25, 1797748220, 'command line', '', 'command line
', '', 'create', 'user', 'zoë', 'zoë', NULL, 21, 16, NULL, '{}', '{"active":"true","full_name":"Zoë 佐藤","reseller":"Zénith","role reseller":"permanent","type":"reseller","username":"zoë"}', 'ff8cc728313c306aa35a38f6ebb2fa599c041a2b464a88b57aecde27065e545a', 1, ''),
(26, 1797748220, 'command line', '', 'command line
', '', 'create', 'user', 'nora', 'nora', NULL, 22, NULL, 14, '{}', '{"active":"true","admin":"ada","override maps.view":"allow, until 2091-03-02T00:00:00Z: Outage cover","override resellers.view":"deny, permanent","role Listener on north":"until 2091-01-01T00:00:00Z","role support":"permanent","source south":"blocked","type":"support","username":"nora"}', 'e06f492ebe90c5c55e91ddd17cb6aed3fef2b2e156b8688a809021dfa2a6920c', 1, ''),
(27, 1797748220, 'command line', '', 'command line
', '', 'create', 'user', 'tess', 'tess', NULL, 23, NULL, NULL, '{}', '{"active":"true","role collector":"permanent","type":"collector","username":"tess"}', '815f94c242e20f5919981d90227260876042d1fd7e44633a514a794359558b3a', 1, ''),
(28, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'general.company', 'general.company', NULL, NULL, NULL, NULL, '{"value":"Portreeve"}', '{"value":"Valley Networks"}', '38e2d28de68645462f14b30bef801dd50c84607328aa9b406001278a07f1a9b7', 1, ''),
(29, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'general.time_zone', 'general.time_zone', NULL, NULL, NULL, NULL, '{"value":"UTC"}', '{"value":"Europe/Lisbon"}', '3ddd46a529ab7b6e1dbf53626a2ab7f1173348c5c665a94e4f0aece55be9ee2e', 1, ''),
(30, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'email.password', 'email.password', NULL, NULL, NULL, NULL, '{}', '{"value":"(set)"}', '664f2a90770fed5be639cac6ea0aa58ecdd363131e67fb6e0a89385295bcd150', 1, ''),
(31, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'sso.issuer', 'sso.issuer', NULL, NULL, NULL, NULL, '{}', '{"value":"https://id.example.com"}', '3d67d734c80e12c7a67ee3ce09c2a4aba75222e7028fd64a1d6b487a2825337a', 1, ''),
(32, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'sso.client_id', 'sso.client_id', NULL, NULL, NULL, NULL, '{}', '{"value":"panel"}', 'df7d5f14d6e72f832d17a92633807c527c7c4c3c4efbdf16c1da5dedaae56cad', 1, ''),
(33, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'sso.client_secret', 'sso.client_secret', NULL, NULL, NULL, NULL, '{}', '{"value":"(set)"}', '45ffc3cc81e5174e7eb6a0239a404bdcea641e5ba139301e72159874292501e7', 1, ''),
(34, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.apprise_url', 'notifications.apprise_url', NULL, NULL, NULL, NULL, '{}', '{"value":"http://127.0.0.1:34115"}', '45b1b11965cdf46ffca381ad92190a7f3031b16e4e91ef05421ff1cb6c837df1', 1, ''),
(35, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.wan_ranges', 'notifications.wan_ranges', NULL, NULL, NULL, NULL, '{}', '{"value":"127.0.0.1"}', '12fb2f37762fedf88d443a837fdd04ff4e902dedbce0f865a4b61db678a46835', 1, ''),
(36, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.wan_seconds', 'notifications.wan_seconds', NULL, NULL, NULL, NULL, '{"value":"300"}', '{"value":"1"}', '0960f1adc58f017add321e8f90c096be306163979dc5d75be58b5f8df24698fa', 1, ''),
(37, 1797748220, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.wan_misses', 'notifications.wan_misses', NULL, NULL, NULL, NULL, '{"value":"3"}', '{"value":"2"}', 'a1c4687f32bed9179648c00bdc62faf650c48365e01f47ab6bdc397d666e1591', 1, ''),
(38, 1797748220, 'command line', '', 'command line
', '', 'modify', 'user', 'olga', 'olga', NULL, 18, NULL, NULL, '{}', '{"password":"changed"}', '4391140b0919170d391995b42f4c7b54e4b9edbc48629967bfb2573a624a9e41', 1, ''),
(39, 1797748220, 'command line', '', 'command line
', '', 'modify', 'user', 'ada', 'ada', NULL, 14, NULL, 14, '{}', '{"password":"changed"}', '95fbb2ec39e60d1ed03d946276a5c44551600ea31b8a856dcc739e7a657385aa', 1, ''),
(40, 1797748220, 'command line', '', 'command line
', '', 'modify', 'user', 'amir', 'amir', NULL, 19, 15, 14, '{}', '{"password":"changed"}', 'cfdd995ee202883b56420f119de7bc66b348bb70ba300489a3c123ce888dd574', 1, ''),
(41, 1797748220, 'command line', '', 'command line
', '', 'modify', 'user', 'nora', 'nora', NULL, 22, NULL, 14, '{}', '{"password":"changed"}', '67beda0c7933f40d96d302e08c0f79d847f5e4347aabd125dc8dab863ceae345', 1, ''),
(42, 1797748220, 'command line', '', 'command line
', '', 'modify', 'user', 'tess', 'tess', NULL, 23, NULL, NULL, '{}', '{"password":"changed"}', 'a4fca99c8761e86f57fc052fab5787e5f7a653f3569b68b6c6d8bcd283dfb8a1', 1, ''),
(43, 1797748220, 'command line', '', 'command line
', '', 'grant', 'user', 'olga', 'olga', NULL, 18, NULL, NULL, '{}', '{"token script":"permanent: all that its owner holds"}', 'da3af2dae1ce5b709ad5d8d6e539f9aaacd94b42c863f18c5202dabfe4789d44', 1, ''),
(44, 1797748221, 'command line', '', 'command line
', '', 'grant', 'user', 'amir', 'amir', NULL, 19, 15, 14, '{}', '{"token script":"permanent: all that its owner holds"}', '03d50de2211a1ab1accd04ad208b3c9e1cdf97cf7ad772c3d1969b2ddf23db27', 1, ''),
(45, 1797748221, 'command line', '', 'command line
', '', 'grant', 'user', 'nora', 'nora', NULL, 22, NULL, 14, '{}', '{"token maps":"until 2091-01-02T00:00:00Z: maps.view"}', '56e33673eff6d68762b968acc649a329abd38d7126483d183597417e8584cc37', 1, ''),
(46, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'service', 'Fibre', 'fibre', 18, NULL, NULL, NULL, '{}', '{"belongs to":"root","name":"Fibre","period":"1 month","price":"10.00"}', 'a4da0faf711672f8610a6b88941cbee45743dc5cdd7b1fcc53329fe24732a63e', 1, ''),
(47, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'service', 'Day pass', 'day pass', 18, NULL, NULL, NULL, '{}', '{"belongs to":"root","name":"Day pass","period":"1 day","price":"1.50"}', '5ed97d6a935d7046273cef4fcbfdd34365b732cf60da46e838f65f4c347c8f53', 1, ''),
(48, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'add_money', 'reseller', 'Acme', 'acme', 18, NULL, 15, 14, '{"balance":"0.00"}', '{"amount":"100.00","balance":"100.00","note":"Bank transfer"}', '3e32f212d6494905f5fe6ae11793d663ab7b06787e56d5bd335fecd9738aac5d', 1, ''),
(49, 1797748221, 'amir', '', 'amir
', '127.0.0.1', 'add_money', 'reseller', 'Acme', 'acme', 19, NULL, 15, 14, '{"balance":"100.00"}', '{"amount":"-30.00","balance":"70.00"}', 'de25979961aac2f7729f73d2a63e27f7b65ef8657c2d363123041e06250d3b0a', 1, ''),
(50, 1797748221, 'amir', '', 'amir
', '127.0.0.1', 'add_money', 'reseller', 'Acme East', 'acme east', 19, NULL, 17, 14, '{"balance":"0.00"}', '{"amount":"30.00","balance":"30.00"}', '7f4d381306fce2e3f33370867af83dcd565b8afae5667b0d33a3fb0e7ed9220f', 1, ''),
(51, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'user', 'suki', 'suki', 18, 29, 15, 14, '{}', '{"active":"true","full_name":"Suki Brook","paid_until":"2091-01-31","phone":"+1 202 555 0100","reseller":"Acme","role subscriber":"permanent","service":"Fibre","type":"subscriber","username":"suki"}', '80fc59d926bd3a2f6ca7e7245a9890bd80c98c121b79f03e3fc75158a7b951e2', 1, ''),
(52, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'user', 'émile', 'émile', 18, 30, 17, 14, '{}', '{"active":"true","paid_until":"2091-06-01","reseller":"Acme East","role subscriber":"permanent","service":"Day pass","type":"subscriber","username":"émile"}', '03040fa5ff4dcd03ebc20ad4a19f19a83a631bd891fe4e334bc024d1ed2eaf8d', 1, ''),
(53, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'user', 'zack', 'zack', 18, 31, 16, NULL, '{}', '{"active":"true","reseller":"Zénith","role subscriber":"permanent","type":"subscriber","username":"zack"}', '9c255dc69b7063f79c403e5dbf237328103411ed8fe3c4f066f35a3f23123353', 1, ''),
(54, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'sign_in', 'user', 'olga', 'olga', 18, 18, NULL, NULL, '{}', '{"method":"password"}', '61ab9cf139b26a948fd213a31fca88f8b10f3df28a8912fb77dde9d78e383641', 1, ''),
(55, 1797748221, 'amir', '', 'amir
', '127.0.0.1', 'sign_in', 'user', 'amir', 'amir', 19, 19, 15, 14, '{}', '{"method":"password"}', 'fd90b82ae9171f324c06675ec8863a858905680f58103199923c425329d8a88e', 1, ''),
(56, 1797748221, 'nora', '', 'nora
', '127.0.0.1', 'sign_in', 'user', 'nora', 'nora', 22, 22, NULL, 14, '{}', '{"method":"password"}', '571c8eff262114183188c5d9b8bc3e8d773051253a6add73c4cd3697689eceee', 1, ''),
(57, 1797748221, 'tess', '', 'tess
', '127.0.0.1', 'sign_in', 'user', 'tess', 'tess', 23, 23, NULL, NULL, '{}', '{"method":"password"}', '33b30daa26995223f04daffda9b06962ddbdd2e4222ea3070c215b5920730dd3', 1, ''),
(58, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'modify', 'reseller', 'Acme', 'acme', 18, NULL, 15, 14, '{"invoice message":"Hello {name}, your subscription with {reseller} is paid until {paid_until}. Renewing it costs {amount}.","receipt message":"Thank you, {name}. Receipt {receipt} from {reseller}: {amount}. You are paid until {paid_until}.","whatsapp":"off"}', '{"invoice message":"Due {paid_until}: {amount}","receipt message":"{name} paid {amount}.\nThank you.","whatsapp":"on","whatsapp instance":"instance77","whatsapp token":"(new)"}', '5d8ae0cb7d6f4001a6c32825b1b2bc3245cf008a1151b859c72fd0b948f3b3aa', 1, ''),
(59, 1797748221, 'amir', '', 'amir
', '127.0.0.1', 'renew', 'user', 'suki', 'suki', 19, 29, 15, 14, '{"balance":"70.00","paid_until":"2091-01-31"}', '{"balance":"60.00","paid_until":"2091-02-28"}', '70cca54c61732ce85c5e6461b358efac16d52f00a98d1c145656b509f20fc16c', 1, ''),
(60, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'renew', 'user', 'émile', 'émile', 18, 30, 17, 14, '{"balance":"30.00","paid_until":"2091-06-01"}', '{"balance":"27.00","paid_until":"2091-06-03"}', '7f48e153ba7fa7ab50b87f35faaf61fe20b3fe6419c18fc1a732e9ec47da3c56', 1, ''),
(61, 1797748221, 'amir', '', 'amir
', '127.0.0.1', 'record_payment', 'user', 'suki', 'suki', 19, 29, 15, 14, '{}', '{"amount":"12.50","note":"Cash at the counter","receipt":"6"}', 'f7f489f5cb75a44fb79ca28ba328fc497010fdfa03c7acafe5994ae83559047f', 1, ''),
(62, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'modify', 'reseller', 'Acme', 'acme', 18, NULL, 15, 14, '{"branding":"off"}', '{"branding":"on","colour":"#0b6e4f","domain":"acme.example.com","feature boxes":"Local help: Day and night","logo":"69 bytes","tagline":"Fast internet for the valley."}', '5fc051ae0af414443671a60ff2f8daae760e972603bcc4686970e8e940aee7c4', 1, ''),
(63, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'banner', 'everyone in scope', 'everyone in scope', 18, NULL, NULL, NULL, '{}', '{"ends":"2091-01-10T18:00:00Z","level":"info","message":"Mast repairs on Sunday."}', 'c58e39f01550ecf91b6e08a4b13c1a6d02260ddc3ff3f4618b6bc5628d16daf3', 1, ''),
(64, 1797748221, 'nora', '', 'nora
', '127.0.0.1', 'modify', 'user', 'nora', 'nora', 22, 22, NULL, 14, '{}', '{"dismissed banner":"Mast repairs on Sunday."}', '99e84228f3f1fdb3ca85e942b5f3da63fc375ecf24588e4aa19718e7a4a1b9e6', 1, ''),
(65, 1797748221, 'nora', '', 'nora
', '127.0.0.1', 'modify', 'user', 'nora', 'nora', 22, 22, NULL, 14, '{}', '{"apprise":"ntfy://****736373a6"}', '1427fb442cee4ff12e52c26589187702cc45d1360d3c2e0dda8f0922bd4c9a2c', 1, ''),
(66, 1797748221, 'nora', '', 'nora
', '127.0.0.1', 'modify', 'user', 'nora', 'nora', 22, 22, NULL, 14, '{}', '{"alerts of north by apprise":"on"}', '9669374a440db1e498f0b2e6c4011afca0c007b52fedba420998255d1b69a149', 1, ''),
(67, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'alert', 'north', 'north', 18, NULL, NULL, NULL, '{}', '{"recipients":"3"}', 'ac98cee3c2a0273810a8d0ac7e396f7ed72799ad106efa44dd89f31b0932cc07', 1, ''),
(68, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'modify', 'reseller', 'Acme', 'acme', 18, NULL, 15, 14, '{"wan check":"false"}', '{"wan check":"true"}', '27052338ef6d2a4be834a3a97d2fcb1313a1be190e7f9223287c9c40e64519de', 1, ''),
(69, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'modify', 'user', 'suki', 'suki', 18, 29, 15, 14, '{}', '{"router":"127.0.0.1","router ports":"34115"}', 'bc637084cf7a6bd10fdc2f6e7c0623e1f6f13f2b103f3f9b4c11fb39585922a7', 1, ''),
(70, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'modify', 'user', 'erin', 'erin', 18, 20, 17, 14, '{}', '{"identity":"erin-at-the-provider at https://id.example.com"}', '29ea03deb370de90d9f98ec0111304c01911cdfbc8574bda96cc8d801c26c4d7', 1, ''),
(71, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'create', 'user', 'ivy', 'ivy', 18, 40, NULL, NULL, '{}', '{"active":"true","email":"ivy@example.com","role readonly":"permanent","type":"readonly","username":"ivy"}', '8e8fc9a0d4bbc2871996b46f5ff2f06487eb1b393ab86f9ac83ffe25187720e2', 1, ''),
(72, 1797748221, 'olga', '', 'olga
', '127.0.0.1', 'modify', 'user', 'ivy', 'ivy', 18, 40, NULL, NULL, '{}', '{"invitation":"until 2026-12-27T06:30:21Z"}', 'c8484a07240091d2821b47b910e1a3df79e28a50cf9d4ae274f5b6ec6151a092', 1, ''),
(73, 1797748221, 'tess', '', 'tess
', '127.0.0.1', 'modify', 'user', 'tess', 'tess', 23, 23, NULL, NULL, '{}', '{"second factor":"authenticator"}', 'd7e87b0e4bfa29d4a99293c49abe97df5c44a7f3ca88cc2992c1506f6726bb4e', 1, ''),
(74, 1797748222, 'ada', '', 'ada
', '127.0.0.1', 'refuse', 'user', 'ada', 'ada', 14, 14, NULL, 14, '{}', '{"reason":"A wrong username or password.","request":"POST /login"}', '020caca28403647bf2a31e0f3c1e00b908631c2eaefdc2e578842700fc93e886', 1, ''),
(75, 1797748222, 'amir', '', 'amir
', '127.0.0.1', 'refuse', 'user', 'amir', 'amir', 19, 19, 15, 14, '{}', '{"reason":"This needs the permission audit.view.","request":"GET /audit"}', 'a9fb6055da9e9532f3c437ed3e3dddd0844b5649469403a79643d208e95e5aed', 2, '5f40dd139e6e33897748d2c5d14242a83547e95df0ab6c199a53b61833555a62'),
(76, 1797748222, 'olga', '', 'olga
', '127.0.0.1', 'grant', 'user', 'tess', 'tess', 18, 23, NULL, NULL, '{}', '{"override maps.view":"allow, until 2026-12-20T08:30:22Z: For an afternoon"}', 'db0e3612ceacb68a183949983ef495566ec94fc94a4785d06b552563c320dd82', 1, ''),
(77, 1797748222, 'command line', '', 'command line
', '', 'modify', 'app', 'noc', 'noc', NULL, NULL, NULL, NULL, '{"maps.edit":"default_for = [\"admin\"], page = \"maps.view\""}', '{"maps.edit":"retired"}', '742714856079ff050dd110b4d3360707b0741d145aac7a8df88ed44924424019', 1, ''),
(78, 1797748231, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.ultramsg_url', 'notifications.ultramsg_url', NULL, NULL, NULL, NULL, '{"value":"http://127.0.0.1:34115"}', '{}', 'f7f367c3c4fd7d78994aeebdc0a32ae52be57e584371eff77dc21207b56bb08b', 1, ''),
(79, 1797748231, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.apprise_url', 'notifications.apprise_url', NULL, NULL, NULL, NULL, '{"value":"http://127.0.0.1:34115"}', '{}', 'd508ed64443c1a4f0b0e5f589e4e987e2cf54d34f99a2ff6558a400d92543a7e', 1, ''),
(80, 1797748231, 'command line', '', 'command line
', '', 'modify', 'setting', 'notifications.wan_ranges', 'notifications.wan_ranges', NULL, NULL, NULL, NULL, '{"value":"127.0.0.1"}', '{}', 'b1109d32108ca455678f5aab2d26fd6d5f073aa183513b4ee90ef8b67cd3ea85', 1, '');

INSERT INTO ledger (id, at, kind, reseller_id, reseller_name, parent_id, admin_id, subscriber_id, subscriber_name, amount, collected, balance, paid_until, details, note, search, linked_id, actor_id, actor_name, request_key, request_digest) VALUES
(1, 1797748221, 'funds', 15, 'Acme', NULL, 14, NULL, '', 10000, 0, 10000, NULL, '', 'Bank transfer', 'acme


bank transfer', NULL, 18, 'olga', 'key-3', '480e30d8cb749685117d36b83a851a13abe15d2dce22ae0bb8d17c1ddc103df4'),
(2, 1797748221, 'transfer', 15, 'Acme', NULL, 14, NULL, '', -3000, 0, 7000, NULL, 'To Acme East', '', 'acme

to acme east
', 3, 19, 'amir', NULL, ''),
(3, 1797748221, 'transfer', 17, 'Acme East', 15, 14, NULL, '', 3000, 0, 3000, NULL, 'From Acme', '', 'acme east

from acme
', 2, 19, 'amir', 'key-4', '3ef8bee2617137650e6cb371d29842f60b41114d4a96b4019dcdd67da62c23a6'),
(4, 1797748221, 'renewal', 15, 'Acme', NULL, 14, 29, 'suki', -1000, 0, 6000, '2091-02-28', 'Fibre, 1 × 1 month', '', 'acme
suki
fibre, 1 × 1 month
', NULL, 19, 'amir', 'key-8', '0e55e6f23c4d7c5779ca5a3d511c6748b100e1394e3194540ca506991cdbc555'),
(5, 1797748221, 'renewal', 17, 'Acme East', 15, 14, 30, 'émile', -300, 0, 2700, '2091-06-03', 'Day pass, 2 × 1 day', '', 'acme east
émile
day pass, 2 × 1 day
', NULL, 18, 'olga', 'key-9', '47907d2b65f5b039f579622d5643dbe4c68c5bcd45916cabda0576385dd0c4aa'),
(6, 1797748221, 'payment', 15, 'Acme', NULL, 14, 29, 'suki', 0, 1250, 6000, '2091-02-28', 'Fibre', 'Cash at the counter', 'acme
suki
fibre
cash at the counter', NULL, 19, 'amir', '5y7jRLBvaPjbsAodlJh89BdupfoaP83P9oprO3-uEtE', '16f032e75b0d91183fcd2deaa390090883573d32039a265ee3c1f37942eb5850');

INSERT INTO brands (reseller_id, handle, enabled, colour, tagline, features, domain, logo_type, version) VALUES
(15, 'Mf8sAHz_CGjciG6D9pMswLX4_9_YMHn-wH64xviTteI', TRUE, '#0b6e4f', 'Fast internet for the valley.', 'Local help	Day and night', 'acme.example.com', 'image/png', 1);

INSERT INTO logos (reseller_id, content) VALUES
(15, unhex('89504e470d0a1a0a0000000d4948445200000001000000010802000000907753de0000000c49444154789c63e0cef30700015000c9aa163a360000000049454e44ae426082'));

INSERT INTO banners (id, home, home_id, level, message, ends_at, created_by) VALUES
(34, 'root', NULL, 'info', 'Mast repairs on Sunday.', 3819290400, 'olga');

INSERT INTO banner_dismissals (account_id, banner_id) VALUES
(22, 34);

INSERT INTO recovery_codes (account_id, hash) VALUES
(23, '52660eb422b0bbd852b2542c7f0181b629fa82ed2ffdf31df63d8c01b047386c'),
(23, 'a4f8d192c59dd9fb5cd1009ba0b4a6e7a881de397fda53e0470c81c6dc340ce1'),
(23, '36be502e2278b0e22a33eea9caaa29d99f799386e467c3100007d058e537f6b9'),
(23, '40869155e7eb874fc951a3ce3f3b66b234a0e10bb130b244783527dce98d189a'),
(23, '9130607efb26fafe0a1c8562d5d2910ce3fdb5d278e569591b31cceff2c7437e'),
(23, '813eaae24d16811ae5288a37e33a89f74f7c3f8f377a58ad57321e53f4c62bac'),
(23, '09046a03bc74b54f8d9af4f06de7f1fed290a8147358ae6eeef551a00eadb52a'),
(23, '5bc1e6fc730e4bf883cf2bc226896c77e0dec374068fc2f9091957262a464b9a'),
(23, '253ca977343aa537dd97b9f0f92802520c7c414cf0f34bbdcde5b14b2e102499'),
(23, 'dc750bfda106a691587fbcd51fe0a76ee129b4b6c7a9d0e4f66e9fcefead187a');

INSERT INTO links (account_id, hash, created_at, expires_at) VALUES
(40, 'e7600608442edf82672a625d93e3d0417b4b77abd47d90e05fe92df3d1dfaa0c', 1797748221, 1798353021);

INSERT INTO tokens (id, account_id, name, hash, scope, created_at, expires_at, last_used_at, version) VALUES
(24, 18, 'script', 'aa8ce5d4a845bd5b577737e0518b6962f2a456c0a5588aed5d0d20c76835abdd', '', 1797748220, NULL, 1797748221, 1),
(25, 19, 'script', '963a8a813f03f71067d2e2de3864f8be248659c71c0c30b57477631f1a35586b', '', 1797748221, NULL, 1797748221, 1),
(26, 22, 'maps', 'd46a81860d0799bcb7861a80b33884f998719497bafd2fc8dc1e67dd3e598a16', 'maps.view', 1797748221, 3818534400, NULL, 1);

INSERT INTO identities (account_id, issuer, subject) VALUES
(20, 'https://id.example.com', 'erin-at-the-provider');

INSERT INTO failures (bucket, tally, last_at) VALUES
('656a729eea0fdf4bad641d5045d6f7c6bdbc261d30fa4b991e150d3a92a8f2ab from 127.0.0.1', 1, 1797748222),
('guesses from 127.0.0.1', 1, 1797748222),
('656a729eea0fdf4bad641d5045d6f7c6bdbc261d30fa4b991e150d3a92a8f2ab', 1, 1797748222);

INSERT INTO known_clients (account_id, client, last_at) VALUES
(18, '127.0.0.1', 1797748221),
(18, 'eec9c6ef59c5cf7699f551643bc8e539e46f18cfa678a6c280bf92b5d271613a', 1797748221),
(19, '127.0.0.1', 1797748221),
(19, '7ca4151e477945b4ecd199e4f9d192f476bd6708259ea7d943c9f1e74feab321', 1797748221),
(22, '127.0.0.1', 1797748221),
(22, '0e875589119a6a7ab04c69cc847e6c8971e11eaf9a76b6c5954c1dcba0e0adad', 1797748221),
(23, '127.0.0.1', 1797748221),
(23, 'ba65b6db5a188037f28ab62f25190c99c3cfb434b8b60f859ce27230252b15b7', 1797748221);

INSERT INTO outbox (id, account_id, channel, topic, source_id, destination_id, reseller_id, sealed, state, attempts, error, created_at, due_at) VALUES
(32, 29, 'whatsapp', 'Receipt', NULL, NULL, 15, '', 'sent', 1, '', 1797748221, 1797748226),
(33, 29, 'whatsapp', 'Receipt', NULL, NULL, 15, '', 'sent', 1, '', 1797748221, 1797748226),
(38, 22, 'apprise', 'Alert', 10, 35, NULL, '', 'sent', 1, '', 1797748221, 1797748226);

INSERT INTO inbox (id, account_id, source_id, title, body, search, is_read, created_at) VALUES
(36, 14, 10, 'Ridge repeater is silent', 'Nothing heard
for 30 minutes.', 'ridge repeater is silent nothing heard
for 30 minutes.', FALSE, 1797748221),
(37, 22, 10, 'Ridge repeater is silent', 'Nothing heard
for 30 minutes.', 'ridge repeater is silent nothing heard
for 30 minutes.', FALSE, 1797748221),
(39, 18, 10, 'Ridge repeater is silent', 'Nothing heard
for 30 minutes.', 'ridge repeater is silent nothing heard
for 30 minutes.', FALSE, 1797748221),
(41, 23, NULL, 'Your permission maps.view expires soon', 'It expires at 2026-12-20 08:30 WET. If you still need it, ask whoever manages your account.', 'your permission maps.view expires soon it expires at 2026-12-20 08:30 wet. if you still need it, ask whoever manages your account.', FALSE, 1797748226),
(42, 18, NULL, 'The permission maps.view of tess expires soon', 'You set it to expire at 2026-12-20 08:30 WET.', 'the permission maps.view of tess expires soon you set it to expire at 2026-12-20 08:30 wet.', FALSE, 1797748226);

INSERT INTO alert_choices (account_id, source_id, channel) VALUES
(22, 10, 'apprise');

INSERT INTO destinations (id, account_id, channel, label, sealed, created_at) VALUES
(35, 22, 'apprise', 'ntfy://****736373a6', 'Iry34lixcEe0pJ5rOFDK-82F8FcAC7lpAfI3kjj27B0Z-l-M_zNbG5kGhe9L5byGfu8BD-toahqy5jTVyO9VEA', 1797748221);

INSERT INTO push_key (id, sealed) VALUES
(1, '58qc0JaWgaaKvSFPy0BHYWNpRZybyPVCYJMD6CGDDaZ78JfQRMh_frNu4u_I8jXMHIHKa7zlBBGONgqJK8lbJciXzJhcRS6K0GrG5rLpzTckAnMYG-zYTfELim_SHHRQzqW64I8uIg-kqT8jH6rSApjGaTxNRzceW-Ilr44hVCPD8PBTP9-VBS9yXRo2Kt8GkMlBXIzNAa7-n-ZEkFBli0hQ_OSQEs7VVc6UgsCQcZPsrA');

INSERT INTO reminders (account_id, subject, forget_at) VALUES
(23, 'permission 73 on 0 until 1797755422', 1797755422);

INSERT INTO grant_setters (account_id, subject, setter_id) VALUES
(23, 'permission 73 on 0 until 1797755422', 18);

INSERT INTO whatsapp_accounts (reseller_id, enabled, instance, sealed_token, days_before, invoice_template, receipt_template, version) VALUES
(15, TRUE, 'instance77', 'VqpEMM19F6oP-mlNyqprOJGiqlQY1f-M0qVHPcH0CqcAnCj9M4qC-SL5nvH6VBHyT6s', 3, 'Due {paid_until}: {amount}', '{name} paid {amount}.
Thank you.', 1);

INSERT INTO wan_checks (reseller_id) VALUES
(15);

INSERT INTO routers (account_id, address, ports, misses, is_up, finding, checked_at, due_at) VALUES
(29, '127.0.0.1', '34115', 0, TRUE, 'It answers ping. Port 34115 is open.', 1797748231, 1797748232);
