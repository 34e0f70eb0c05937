-- Written by the release at migration 0006. Times are seconds since 1970.
INSERT INTO panel (id, instance, key_check, revision, highest_id, audit_length, audit_hash, audit_seal) VALUES
(1, '7156afcf2774', 'f34c85f16260f4f15fb9593fc348c625ea3ddec5bb9c4b459ae669f25dd5c852', 10, 30, 44, 'f55281ce577d89b180fbf70c82a7ff713bd40f1deb2d84595c1eaa7115c12941', 'd2b52c953c7a759382613fed7d2a737b77a07ca3c5849a48cb8cf2f3a924dc76');
INSERT INTO apps (id, name, hosts, registered_by) VALUES
('panel', 'Panel', '', NULL),
('isp', 'ISP', '', NULL),
('till', 'till', '', NULL),
('wiki', 'wiki', 'wiki.example.com', 11);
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
(73, 'isp', 'reports.view', 'reports.view', '', 'General', NULL, FALSE, 'read', 'everyone', FALSE, NULL, 'admin
support', '/reports/**', 0, FALSE),
(74, 'till', 'transactions.reverse', 'transactions.reverse', '', 'General', NULL, FALSE, 'write', 'everyone', FALSE, NULL, 'admin
collector', '', 0, FALSE),
(75, 'wiki', 'wiki.read', 'wiki.read', '', 'General', NULL, FALSE, 'read', 'everyone', FALSE, NULL, 'admin
subscriber', '/**', 0, FALSE);
INSERT INTO roles (id, name, name_key, title, description, builtin, home, home_id, version) VALUES
(1, 'root', 'root', 'Root', 'The owner. Passes every check.', TRUE, 'root', NULL, 1),
(2, 'admin', 'admin', 'Admin', 'Runs its own chain of resellers and staff.', TRUE, 'root', NULL, 2),
(3, 'reseller', 'reseller', 'Reseller', 'A reseller''s login.', TRUE, 'root', NULL, 1),
(4, 'support', 'support', 'Support', 'Staff who read by default.', TRUE, 'root', NULL, 1),
(5, 'collector', 'collector', 'Collector', 'Staff who see billing and record payments.', TRUE, 'root', NULL, 1),
(6, 'readonly', 'readonly', 'Read-only', 'Staff who can never change anything.', TRUE, 'root', NULL, 1),
(7, 'subscriber', 'subscriber', 'Subscriber', 'An end customer, with the portal.', TRUE, 'root', NULL, 1),
(8, 'anonymous', 'anonymous', 'Anonymous', 'Visitors to other apps who have not signed in.', TRUE, 'root', NULL, 1),
(10, 'Desk', 'desk', '', '', FALSE, 'root', NULL, 1);
INSERT INTO role_states (role_id, permission_id, allow) VALUES
(2, 62, TRUE),
(10, 27, TRUE),
(10, 32, TRUE),
(10, 44, TRUE);
INSERT INTO services (id, name, name_key, price, period_length, period_in_months, home, home_id, version) VALUES
(27, 'Basic', 'basic', 1000, 1, TRUE, 'root', NULL, 1),
(28, 'Fast', 'fast', 4000, 1, TRUE, 'root', NULL, 1);
INSERT INTO resellers (id, name, name_key, parent_id, admin_id, group_id, active, balance, credit, allowed_ips, created_by, created_at, version) VALUES
(13, 'Acme', 'acme', NULL, 11, NULL, TRUE, 379000, 0, '', 'command line', 1798057412, 1),
(14, 'Bolt', 'bolt', NULL, 12, NULL, TRUE, 0, 0, '', 'command line', 1798057412, 1),
(15, '-', '-', NULL, NULL, NULL, TRUE, 0, 0, '10.0.0.0, 10.0.0.1, 10.0.0.2, 10.0.0.3, 10.0.0.4, 10.0.0.5, 10.0.0.6, 10.0.0.7, 10.0.0.8, 10.0.0.9, 10.0.0.10, 10.0.0.11, 10.0.0.12, 10.0.0.13, 10.0.0.14, 10.0.0.15, 10.0.0.16, 10.0.0.17, 10.0.0.18, 10.0.0.19, 10.0.0.20, 10.0.0.21, 10.0.0.22, 10.0.0.23, 10.0.0.24, 10.0.0.25, 10.0.0.26, 10.0.0.27, 10.0.0.28, 10.0.0.29, 10.0.0.30, 10.0.0.31, 10.0.0.32, 10.0.0.33, 10.0.0.34, 10.0.0.35, 10.0.0.36, 10.0.0.37, 10.0.0.38, 10.0.0.39, 10.0.0.40, 10.0.0.41, 10.0.0.42, 10.0.0.43, 10.0.0.44, 10.0.0.45, 10.0.0.46, 10.0.0.47, 10.0.0.48, 10.0.0.49, 10.0.0.50, 10.0.0.51, 10.0.0.52, 10.0.0.53, 10.0.0.54, 10.0.0.55, 10.0.0.56, 10.0.0.57, 10.0.0.58, 10.0.0.59, 10.0.0.60, 10.0.0.61, 10.0.0.62, 10.0.0.63, 10.0.0.64, 10.0.0.65, 10.0.0.66, 10.0.0.67, 10.0.0.68, 10.0.0.69, 10.0.0.70, 10.0.0.71, 10.0.0.72, 10.0.0.73, 10.0.0.74, 10.0.0.75, 10.0.0.76, 10.0.0.77, 10.0.0.78, 10.0.0.79, 10.0.0.80, 10.0.0.81, 10.0.0.82, 10.0.0.83, 10.0.0.84, 10.0.0.85, 10.0.0.86, 10.0.0.87, 10.0.0.88, 10.0.0.89, 10.0.0.90, 10.0.0.91, 10.0.0.92, 10.0.0.93, 10.0.0.94, 10.0.0.95, 10.0.0.96, 10.0.0.97, 10.0.0.98, 10.0.0.99, 10.0.0.100, 10.0.0.101, 10.0.0.102, 10.0.0.103, 10.0.0.104, 10.0.0.105, 10.0.0.106, 10.0.0.107, 10.0.0.108, 10.0.0.109, 10.0.0.110, 10.0.0.111, 10.0.0.112, 10.0.0.113, 10.0.0.114, 10.0.0.115, 10.0.0.116, 10.0.0.117, 10.0.0.118, 10.0.0.119, 10.0.0.120, 10.0.0.121, 10.0.0.122, 10.0.0.123, 10.0.0.124, 10.0.0.125, 10.0.0.126, 10.0.0.127, 10.0.0.128, 10.0.0.129, 10.0.0.130, 10.0.0.131, 10.0.0.132, 10.0.0.133, 10.0.0.134, 10.0.0.135, 10.0.0.136, 10.0.0.137, 10.0.0.138, 10.0.0.139, 10.0.0.140, 10.0.0.141, 10.0.0.142, 10.0.0.143, 10.0.0.144, 10.0.0.145, 10.0.0.146, 10.0.0.147, 10.0.0.148, 10.0.0.149, 10.0.0.150, 10.0.0.151, 10.0.0.152, 10.0.0.153, 10.0.0.154, 10.0.0.155, 10.0.0.156, 10.0.0.157, 10.0.0.158, 10.0.0.159, 10.0.0.160, 10.0.0.161, 10.0.0.162, 10.0.0.163, 10.0.0.164, 10.0.0.165, 10.0.0.166, 10.0.0.167, 10.0.0.168, 10.0.0.169, 10.0.0.170, 10.0.0.171, 10.0.0.172, 10.0.0.173, 10.0.0.174, 10.0.0.175, 10.0.0.176, 10.0.0.177, 10.0.0.178, 10.0.0.179, 10.0.0.180, 10.0.0.181, 10.0.0.182, 10.0.0.183, 10.0.0.184, 10.0.0.185, 10.0.0.186, 10.0.0.187, 10.0.0.188, 10.0.0.189, 10.0.0.190, 10.0.0.191, 10.0.0.192, 10.0.0.193, 10.0.0.194, 10.0.0.195, 10.0.0.196, 10.0.0.197, 10.0.0.198, 10.0.0.199, 10.0.0.200, 10.0.0.201, 10.0.0.202, 10.0.0.203, 10.0.0.204, 10.0.0.205, 10.0.0.206, 10.0.0.207, 10.0.0.208, 10.0.0.209, 10.0.0.210, 10.0.0.211, 10.0.0.212, 10.0.0.213, 10.0.0.214, 10.0.0.215, 10.0.0.216, 10.0.0.217, 10.0.0.218, 10.0.0.219, 10.0.0.220, 10.0.0.221, 10.0.0.222, 10.0.0.223, 10.0.0.224, 10.0.0.225, 10.0.0.226, 10.0.0.227, 10.0.0.228, 10.0.0.229, 10.0.0.230, 10.0.0.231, 10.0.0.232, 10.0.0.233, 10.0.0.234, 10.0.0.235, 10.0.0.236, 10.0.0.237, 10.0.0.238, 10.0.0.239, 10.0.0.240, 10.0.0.241, 10.0.0.242, 10.0.0.243, 10.0.0.244, 10.0.0.245, 10.0.0.246, 10.0.0.247, 10.0.0.248, 10.0.0.249, 10.0.0.250, 10.0.0.251, 10.0.0.252, 10.0.0.253, 10.0.0.254, 10.0.0.255, 10.0.1.0, 10.0.1.1, 10.0.1.2, 10.0.1.3, 10.0.1.4, 10.0.1.5, 10.0.1.6, 10.0.1.7, 10.0.1.8, 10.0.1.9, 10.0.1.10, 10.0.1.11, 10.0.1.12, 10.0.1.13, 10.0.1.14, 10.0.1.15, 10.0.1.16, 10.0.1.17, 10.0.1.18, 10.0.1.19, 10.0.1.20, 10.0.1.21, 10.0.1.22, 10.0.1.23, 10.0.1.24, 10.0.1.25, 10.0.1.26, 10.0.1.27, 10.0.1.28, 10.0.1.29, 10.0.1.30, 10.0.1.31, 10.0.1.32, 10.0.1.33, 10.0.1.34, 10.0.1.35, 10.0.1.36, 10.0.1.37, 10.0.1.38, 10.0.1.39, 10.0.1.40, 10.0.1.41, 10.0.1.42, 10.0.1.43', 'command line', 1798057412, 1);
INSERT INTO accounts (id, username, name_key, search, kind, full_name, email, phone, reseller_id, admin_id, active, service_id, own_price, paid_until, anchor_day, created_by, created_at, last_login_at, version, chain_id, family_id) VALUES
(9, 'anonymous', 'anonymous', 'anonymous


', 'anonymous', '', '', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'portreeve', 1798057412, NULL, 1, 0, 0),
(11, 'ada', 'ada', 'ada


', 'admin', '', '', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, 1798057416, 1, 11, 0),
(12, 'ben', 'ben', 'ben


', 'admin', '', '', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 12, 0),
(16, 'olga', 'olga', 'olga


', 'root', '', '', '', NULL, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 0, 0),
(17, 'acme', 'acme', 'acme


', 'reseller', '', '', '', 13, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 11, 13),
(18, 'cole', 'cole', 'cole


', 'collector', '', '', '', 13, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 11, 13),
(19, 'bolt', 'bolt', 'bolt


', 'reseller', '', '', '', 14, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 12, 14),
(20, 'dash', 'dash', 'dash


', 'reseller', '', '', '', 15, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 0, 15),
(21, 'suki', 'suki', 'suki


', 'subscriber', '', '', '', 13, NULL, TRUE, 27, NULL, '2036-12-23', 23, 'command line', 1798057412, NULL, 3, 11, 13),
(22, 'sven', 'sven', 'sven


', 'subscriber', '', '', '', 14, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 12, 14),
(23, 'command line', 'command line', 'command line


', 'subscriber', '', '', '', 15, NULL, TRUE, NULL, NULL, NULL, NULL, 'command line', 1798057412, NULL, 1, 0, 15),
(29, 'mover', 'mover', 'mover


', 'subscriber', '', '', '', 14, NULL, TRUE, 27, NULL, '2027-01-23', 23, 'acme', 1798057416, NULL, 3, 12, 14),
(30, 'newhire', 'newhire', 'newhire


', 'support', '', '', '', NULL, 11, TRUE, NULL, NULL, NULL, NULL, 'ada', 1798057416, NULL, 1, 11, 0);
INSERT INTO assignments (account_id, position, role_id, source_id, expires_at) VALUES
(9, 0, 8, NULL, NULL),
(11, 0, 2, NULL, NULL),
(12, 0, 2, NULL, NULL),
(17, 0, 3, NULL, NULL),
(18, 0, 5, NULL, NULL),
(19, 0, 3, NULL, NULL),
(20, 0, 3, NULL, NULL),
(21, 0, 7, NULL, NULL),
(22, 0, 7, NULL, NULL),
(23, 0, 7, NULL, NULL),
(29, 0, 7, NULL, NULL),
(30, 0, 4, NULL, NULL);
INSERT INTO credentials (account_id, password_hash, epoch, must_change_password, mfa_required, totp_key, totp_step) VALUES
(11, '$argon2id$v=19$m=19456,t=2,p=1$CXZUAAlPd6zg+qkBrF+YVQ$LNxdmbOFlTYGtcr119t1Qg1IyQIq69FY5zr/B0+qdPM', 1, FALSE, FALSE, NULL, 0);
INSERT INTO links (account_id, hash, created_at, expires_at) VALUES
(30, '8defbf2a718562b2da9f1b800c47bfec1c50fa62ab51e196bb445c7224f2154c', 1798057416, 1798662216);
INSERT INTO audit (id, at, actor_name, real_actor_name, actor_key, address, action, target_kind, target_name, target_key, actor_id, account_id, reseller_id, admin_id, old_values, new_values, hash, repeats, repeats_seal, chain_id) VALUES
(1, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'root', 'root', NULL, NULL, NULL, NULL, '{}', '{"role description":"The owner. Passes every check.","role name":"root","role title":"Root"}', '8910e780c8956922384c3f4c2317f2948a15b59a6e184f66209aea358d5d05aa', 1, '', 0),
(2, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'admin', 'admin', NULL, NULL, NULL, NULL, '{}', '{"role description":"Runs its own chain of resellers and staff.","role name":"admin","role title":"Admin"}', '1012cf3d8b8a8cdc7d71197c2c31c135a3c7530dabd4b3c85dfd9af2438e9e5e', 1, '', 0),
(3, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'reseller', 'reseller', NULL, NULL, NULL, NULL, '{}', '{"role description":"A reseller''s login.","role name":"reseller","role title":"Reseller"}', '4ed47316987cbb7e98f6baddfd0a5c9b75331ae024f8f315dd9abfff471ee4b7', 1, '', 0),
(4, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'support', 'support', NULL, NULL, NULL, NULL, '{}', '{"role description":"Staff who read by default.","role name":"support","role title":"Support"}', 'f0bc5309beacf2dd7107b0c95ff992a2a5ae0020e69bd94080b1044d156b6c95', 1, '', 0),
(5, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'collector', 'collector', NULL, NULL, NULL, NULL, '{}', '{"role description":"Staff who see billing and record payments.","role name":"collector","role title":"Collector"}', 'f49903bf8e3a26da1c576085d4f58d17f371c8267110c2519593c70403f37d65', 1, '', 0),
(6, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'readonly', 'readonly', NULL, NULL, NULL, NULL, '{}', '{"role description":"Staff who can never change anything.","role name":"readonly","role title":"Read-only"}', 'e4efa263c18384d8b320ae47dfcca24e5c897fac6f6572952ee4ddcd09572746', 1, '', 0),
(7, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'subscriber', 'subscriber', NULL, NULL, NULL, NULL, '{}', '{"role description":"An end customer, with the portal.","role name":"subscriber","role title":"Subscriber"}', '6d4a0e1fa6f9bca475851a23df5ae477ab59b4b572380d86f8564632d8a7574c', 1, '', 0),
(8, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'role', 'anonymous', 'anonymous', NULL, NULL, NULL, NULL, '{}', '{"role description":"Visitors to other apps who have not signed in.","role name":"anonymous","role title":"Anonymous"}', '8bc709bed7834ee547b5104a756ac7e3767eff6763ce76d783b59e3d9d7692f0', 1, '', 0),
(9, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'user', 'anonymous', 'anonymous', NULL, 9, NULL, NULL, '{}', '{"active":"true","role anonymous":"permanent","type":"anonymous","username":"anonymous"}', 'babf3dd5bd019a945a7bfaf1d8b77f337503da35a3e736024aafb60184df074b', 1, '', 0),
(10, 1798057412, 'portreeve', '', 'portreeve
', '', 'create', 'app', 'panel', 'panel', NULL, NULL, NULL, NULL, '{}', '{"alerts.publish":"audience = \"staff\", category = \"Alerts\", description = \"Post an alert on a source through the API, to all who receive there.\", per_source = true, title = \"Publish alerts\"","alerts.receive":"audience = \"staff\", category = \"Alerts\", default_for = [\"admin\"], description = \"Get a source''s alerts in the inbox, and on the channels that one chooses.\", effect = \"read\", per_source = true, title = \"Receive alerts\"","app name":"Panel","audit.view":"audience = \"operators\", category = \"Audit\", default_for = [\"admin\"], description = \"Every change and refusal in scope.\", effect = \"read\", title = \"View the audit trail\"","banners.edit":"audience = \"operators\", category = \"Banners\", default_for = [\"admin\"], description = \"Broadcast a notice, or take it down.\", page = \"banners.view\", title = \"Post banners\"","banners.view":"audience = \"operators\", category = \"Banners\", default_for = [\"admin\",\"readonly\"], description = \"Notices that are shown to resellers'' accounts.\", effect = \"read\", title = \"View banners\"","catalog.edit":"audience = \"operators\", category = \"Catalog\", description = \"Load the manifest of one''s own app, or remove that app.\", page = \"catalog.view\", title = \"Register apps\"","catalog.view":"audience = \"operators\", category = \"Catalog\", default_for = [\"admin\",\"readonly\"], description = \"Every app''s permissions, and who holds each.\", effect = \"read\", title = \"View the catalog\"","dashboard.view":"audience = \"staff\", category = \"Dashboard\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"Counts and renewals within the viewer''s scope.\", effect = \"read\", title = \"View the dashboard\"","dashboard.view_admin":"audience = \"staff\", category = \"Dashboard\", default_for = [\"admin\"], description = \"The server''s load, and the top resellers.\", effect = \"read\", independent = true, page = \"dashboard.view\", title = \"View system metrics\"","decisions.ask":"audience = \"staff\", category = \"Integration\", description = \"Let other software ask what accounts in scope may do.\", effect = \"read\", title = \"Ask for decisions\"","deliveries.retry":"audience = \"staff\", category = \"Alerts\", default_for = [\"admin\",\"reseller\"], description = \"Try a message that failed again.\", page = \"deliveries.view\", title = \"Retry deliveries\"","deliveries.view":"audience = \"staff\", category = \"Alerts\", default_for = [\"admin\",\"reseller\"], description = \"Whether messages to accounts in scope went out, without their text.\", effect = \"read\", title = \"View deliveries\"","metrics.view":"audience = \"operators\", category = \"Integration\", description = \"Counts of decisions, refusals and sign-ins, and request times, for Prometheus.\", effect = \"read\", title = \"Read metrics\"","permissions.create":"audience = \"staff\", category = \"Permissions\", description = \"Create and copy custom roles.\", page = \"permissions.view\", title = \"Add roles\"","permissions.delete":"audience = \"staff\", category = \"Permissions\", description = \"Remove a custom role that nobody holds.\", page = \"permissions.view\", title = \"Delete roles\"","permissions.edit":"audience = \"staff\", category = \"Permissions\", description = \"Change a custom role and its states.\", page = \"permissions.view\", title = \"Edit roles\"","permissions.view":"audience = \"staff\", category = \"Permissions\", default_for = [\"admin\",\"readonly\"], description = \"Roles, their holders and the permission tree.\", effect = \"read\", title = \"View roles\"","portal.view":"category = \"Portal\", default_for = [\"subscriber\"], description = \"One''s own service, paid-until date and payments.\", effect = \"read\", title = \"Use the portal\"","resellers.add_money":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Credit a reseller, or fund one''s own sub-reseller.\", page = \"resellers.view\", title = \"Add money\"","resellers.branding":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Change a reseller''s logo, colour and sign-in page.\", page = \"resellers.view\", title = \"Edit branding\"","resellers.create":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"Create a reseller and its first login.\", page = \"resellers.view\", title = \"Add resellers\"","resellers.delete":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"Remove an empty reseller and its staff.\", page = \"resellers.view\", title = \"Delete resellers\"","resellers.edit":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"Change the name, group, credit, IP list and active switch.\", page = \"resellers.view\", title = \"Edit resellers\"","resellers.impersonate":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\"], description = \"See and use the panel as a reseller''s login.\", page = \"resellers.view\", title = \"Impersonate resellers\"","resellers.view":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"Resellers in scope, with their balances.\", effect = \"read\", title = \"View resellers\"","resellers.wan_check":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Start or stop the checks of a reseller''s subscribers'' routers.\", page = \"resellers.view\", title = \"Switch the WAN check\"","resellers.whatsapp":"audience = \"staff\", category = \"Resellers\", default_for = [\"admin\",\"reseller\"], description = \"Change a reseller''s Ultramsg account and its messages to subscribers.\", page = \"resellers.view\", title = \"Set up WhatsApp\"","services.create":"audience = \"operators\", category = \"Services\", default_for = [\"admin\"], description = \"Create a service.\", page = \"services.view\", title = \"Add services\"","services.delete":"audience = \"operators\", category = \"Services\", default_for = [\"admin\"], description = \"Remove a service that nobody has.\", page = \"services.view\", title = \"Delete services\"","services.edit":"audience = \"operators\", category = \"Services\", default_for = [\"admin\"], description = \"Change a service''s name, price and period.\", page = \"services.view\", title = \"Edit services\"","services.view":"audience = \"staff\", category = \"Services\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"What can be sold, with price and period.\", effect = \"read\", title = \"View services\"","sessions.revoke":"audience = \"staff\", category = \"Sessions\", default_for = [\"admin\",\"reseller\"], description = \"Sign another account out.\", page = \"sessions.view\", title = \"End sessions\"","sessions.view":"audience = \"staff\", category = \"Sessions\", default_for = [\"admin\",\"reseller\",\"support\",\"readonly\"], description = \"Who in scope is signed in, and from where.\", effect = \"read\", title = \"View sessions\"","sessions.view_all":"audience = \"staff\", category = \"Sessions\", description = \"Read everyone''s sign-in sessions.\", effect = \"read\", page = \"sessions.view\", title = \"View all sessions\", widens = \"sessions.view\"","settings.email.view":"audience = \"operators\", category = \"Settings\", description = \"The mail server. Only root changes it.\", effect = \"read\", title = \"View email settings\"","settings.general.edit":"audience = \"operators\", category = \"Settings\", description = \"Change the company''s name, time zone and currency.\", page = \"settings.general.view\", title = \"Edit general settings\"","settings.general.view":"audience = \"operators\", category = \"Settings\", description = \"The company''s name, time zone and currency.\", effect = \"read\", title = \"View general settings\"","settings.notifications.edit":"audience = \"operators\", category = \"Settings\", description = \"Change the pace of WAN checks, the push contact and how long messages are kept. Only root changes servers and ranges.\", page = \"settings.notifications.view\", title = \"Edit notification settings\"","settings.notifications.view":"audience = \"operators\", category = \"Settings\", description = \"Apprise, push, WhatsApp and the WAN check.\", effect = \"read\", title = \"View notification settings\"","settings.security.edit":"audience = \"operators\", category = \"Settings\", description = \"Change session limits, second factors and anonymous access.\", page = \"settings.security.view\", title = \"Edit security settings\"","settings.security.view":"audience = \"operators\", category = \"Settings\", description = \"Session limits, second factors and anonymous access.\", effect = \"read\", title = \"View security settings\"","settings.sso.view":"audience = \"operators\", category = \"Settings\", description = \"The OpenID Connect provider. Only root changes it.\", effect = \"read\", title = \"View SSO settings\"","sources.create":"audience = \"operators\", category = \"Sources\", description = \"Create a source.\", page = \"sources.view\", title = \"Add sources\"","sources.delete":"audience = \"operators\", category = \"Sources\", description = \"Remove a source and every grant on it.\", page = \"sources.view\", title = \"Delete sources\"","sources.edit":"audience = \"operators\", category = \"Sources\", description = \"Rename or describe a source.\", page = \"sources.view\", title = \"Edit sources\"","sources.view":"audience = \"operators\", category = \"Sources\", default_for = [\"admin\",\"readonly\"], description = \"Sources, and who has what on each.\", effect = \"read\", title = \"View sources\"","subscribers.add_days":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\"], description = \"Set the paid-until date without a charge.\", page = \"subscribers.view\", title = \"Add days\"","subscribers.change_bulk":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Act on many subscribers at once. Each row needs its own permission too.\", page = \"subscribers.view\", title = \"Use bulk actions\"","subscribers.change_service":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Choose what a subscriber''s next renewal buys.\", page = \"subscribers.view\", title = \"Change services\"","subscribers.create":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Create a subscriber for a reseller in scope.\", page = \"subscribers.view\", title = \"Add subscribers\"","subscribers.delete":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Remove a subscriber. Its transactions stay.\", page = \"subscribers.view\", title = \"Delete subscribers\"","subscribers.edit":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Change contact details, the router and, for operators, the price.\", page = \"subscribers.view\", title = \"Edit subscribers\"","subscribers.inactivate":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Switch a subscriber off, and on again.\", page = \"subscribers.view\", title = \"Inactivate subscribers\"","subscribers.rename":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Change a subscriber''s username.\", page = \"subscribers.view\", title = \"Rename subscribers\"","subscribers.renew":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Extend the paid time against the reseller''s balance.\", page = \"subscribers.view\", title = \"Renew subscribers\"","subscribers.reset_password":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Set the password for the portal.\", page = \"subscribers.view\", title = \"Reset subscribers'' passwords\"","subscribers.transfer":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\"], description = \"Move a subscriber to another reseller in scope.\", page = \"subscribers.view\", title = \"Transfer subscribers\"","subscribers.view":"audience = \"staff\", category = \"Subscribers\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"Subscribers in scope.\", effect = \"read\", title = \"View subscribers\"","subscribers.view_all":"audience = \"staff\", category = \"Subscribers\", description = \"Read every reseller''s subscribers, changing none of them.\", effect = \"read\", page = \"subscribers.view\", title = \"View all subscribers\", widens = \"subscribers.view\"","transactions.record_payment":"audience = \"staff\", category = \"Transactions\", default_for = [\"admin\",\"reseller\",\"collector\"], description = \"Note money collected from a subscriber, with a receipt.\", page = \"transactions.view\", title = \"Record payments\"","transactions.view":"audience = \"staff\", category = \"Transactions\", default_for = [\"admin\",\"reseller\",\"support\",\"collector\",\"readonly\"], description = \"The ledger of the resellers in scope.\", effect = \"read\", title = \"View transactions\"","transactions.view_all":"audience = \"staff\", category = \"Transactions\", description = \"Read every reseller''s ledger.\", effect = \"read\", page = \"transactions.view\", title = \"View all transactions\", widens = \"transactions.view\"","users.assign_roles":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Give and take roles, globally or on a source.\", page = \"users.view\", title = \"Assign roles\"","users.create":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Create staff accounts of lower rank.\", page = \"users.view\", title = \"Add users\"","users.delete":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Remove staff accounts for good.\", page = \"users.view\", title = \"Delete users\"","users.edit":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Change names, email, type and the active switch.\", page = \"users.view\", title = \"Edit users\"","users.impersonate":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"See and use the panel as another account.\", page = \"users.view\", title = \"Impersonate users\"","users.invite":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Make links by which new staff choose a password.\", page = \"users.view\", title = \"Invite users\"","users.override":"audience = \"staff\", category = \"Users\", description = \"Allow or deny one permission for one account, or block it from a source.\", page = \"users.view\", title = \"Set overrides\"","users.reset_mfa":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Remove another account''s authenticator.\", page = \"users.view\", title = \"Reset second factors\"","users.reset_password":"audience = \"staff\", category = \"Users\", default_for = [\"admin\"], description = \"Set another staff account''s password.\", page = \"users.view\", title = \"Reset passwords\"","users.view":"audience = \"staff\", category = \"Users\", default_for = [\"admin\",\"reseller\",\"support\",\"readonly\"], description = \"Accounts in scope, with their roles and effective access.\", effect = \"read\", title = \"View users\""}', '426f52f19cc323230523533b08566c4ceb2f7b2e87327ee63a1c83206e637f4b', 1, '', 0),
(11, 1798057412, 'command line', '', 'command line
', '', 'create', 'app', 'isp', 'isp', NULL, NULL, NULL, NULL, '{}', '{"app name":"ISP","reports.view":"default_for = [\"admin\",\"support\"], effect = \"read\", routes = [\"/reports/**\"]"}', '64de8897b7ccc1899b023159967d3a3f0aa61534fbfea56af911699de9fb136c', 1, '', 0),
(12, 1798057412, 'command line', '', 'command line
', '', 'create', 'app', 'till', 'till', NULL, NULL, NULL, NULL, '{}', '{"app name":"till","transactions.reverse":"default_for = [\"admin\",\"collector\"]"}', 'b5ccb9f634ff33183f475589bb9b9098e77d69f4f0e7cca345b76e411dc60f85', 1, '', 0),
(13, 1798057412, 'command line', '', 'command line
', '', 'grant', 'role', 'admin', 'admin', NULL, NULL, NULL, NULL, '{"catalog.edit":"inherit"}', '{"catalog.edit":"allow"}', '721852a740a2d02113d2b6c9aec520694d7f8fbccee42ddc5311ac6e77df1964', 1, '', 0),
(14, 1798057412, 'command line', '', 'command line
', '', 'create', 'role', 'Desk', 'desk', NULL, NULL, NULL, NULL, '{}', '{"role name":"Desk","subscribers.renew":"allow","subscribers.view":"allow","transactions.view":"allow"}', 'cb7576ec298969cfef54204829998a6a8f09bf8a9fb3e6f201f608dca5a25908', 1, '', 0),
(15, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'ada', 'ada', NULL, 11, NULL, 11, '{}', '{"active":"true","role admin":"permanent","type":"admin","username":"ada"}', 'd8b52ca62d37f5bded048776e15f6db21de018124bdce824f3339b66cffdf305', 1, '', 11),
(16, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'ben', 'ben', NULL, 12, NULL, 12, '{}', '{"active":"true","role admin":"permanent","type":"admin","username":"ben"}', '8be5315d6e7abc6c961fa6be452ac9a45505b02e7535a558ee1bf0e4107e2972', 1, '', 12),
(17, 1798057412, 'command line', '', 'command line
', '', 'create', 'reseller', 'Acme', 'acme', NULL, NULL, 13, 11, '{}', '{"active":"true","admin":"ada","credit":"0.00","name":"Acme"}', 'c5f58708c2f7a1d07ccdf9bd79712df19e0ed206dbbab96a1cd9793d1e4bf562', 1, '', 11),
(18, 1798057412, 'command line', '', 'command line
', '', 'create', 'reseller', 'Bolt', 'bolt', NULL, NULL, 14, 12, '{}', '{"active":"true","admin":"ben","credit":"0.00","name":"Bolt"}', '201686cbfa434722f6314c93e2257c4047e6f058955e6b5872632ad46cf4c410', 1, '', 12),
(19, 1798057412, 'command line', '', 'command line
', '', 'create', 'reseller', '-', '-', NULL, NULL, 15, NULL, '{}', '{"active":"true","allowed_ips":"10.0.0.0, 10.0.0.1, 10.0.0.2, 10.0.0.3, 10.0.0.4, 10.0.0.5, 10.0.0.6, 10.0.0.7, 10.0.0.8, 10.0.0.9, 10.0.0.10, 10.0.0.11, 10.0.0.12, 10.0.0.13, 10.0.0.14, 10.0.0.15, 10.0.0.16, 10.0.0.17, 10.0.0.18, 10.0.0.19, 10.0.0.20, 10.0.0.21, 10.0.0.22, 10.0.0.23, 10.0.0.24, 10.0.0.25, 10.0.0.26, 10.0.0.27, 10.0.0.28, 10.0.0.29, 10.0.0.30, 10.0.0.31, 10.0.0.32, 10.0.0.33, 10.0.0.34, 10.0.0.35, 10.0.0.36, 10.0.0.37, 10.0.0.38, 10.0.0.39, 10.0.0.40, 10.0.0.41, 10.0.0.42, 10.0.0.43, 10.0.0.44, 10.0.0.45, 10.0.0.46, 10.0.0.47, 10.0.0.48, 10.0.0.49, 10.0.0.50, 10.0.0.51, 10.0.0.52, 10.0.0.53, 10.0.0.54, 10.0.0.55, 10.0.0.56, 10.0.0.57, 10.0.0.58, 10.0.0.59, 10.0.0.60, 10.0.0.61, 10.0.0.62, 10.0.0.63, 10.0.0.64, 10.0.0.65, 10.0.0.66, 10.0.0.67, 10.0.0.68, 10.0.0.69, 10.0.0.70, 10.0.0.71, 10.0.0.72, 10.0.0.73, 10.0.0.74, 10.0.0.75, 10.0.0.76, 10.0.0.77, 10.0.0.78, 10.0.0.79, 10.0.0.80, 10.0.0.81, 10.0.0.82, 10.0.0.83, 10.0.0.84, 10.0.0.85, 10.0.0.86, 10.0.0.87, 10.0.0.88, 10.0.0.89, 10.0.0.90, 10.0.0.91, 10.0.0.92, 10.0.0.93, 10.0.0.94, 10.0.0.95, 10.0.0.96, 10.0.0.97, 10.0.0.98, 10.0.0.99, 10.0.0.100, 10.0.0.101, 10.0.0.102, 10.0.0.103, 10.0.0.104, 10.0.0.105, 10.0.0.106, 10.0.0.107, 10.0.0.108, 10.0.0.109, 10.0.0.110, 10.0.0.111, 10.0.0.112, 10.0.0.113, 10.0.0.114, 10.0.0.115, 10.0.0.116, 10.0.0.117, 10.0.0.118, 10.0.0.119, 10.0.0.120, 10.0.0.121, 10.0.0.122, 10.0.0.123, 10.0.0.124, 10.0.0.125, 10.0.0.126, 10.0.0.127, 10.0.0.128, 10.0.0.129, 10.0.0.130, 10.0.0.131, 10.0.0.132, 10.0.0.133, 10.0.0.134, 10.0.0.135, 10.0.0.136, 10.0.0.137, 10.0.0.138, 10.0.0.139, 10.0.0.140, 10.0.0.141, 10.0.0.142, 10.0.0.143, 10.0.0.144, 10.0.0.145, 10.0.0.146, 10.0.0.147, 10.0.0.148, 10.0.0.149, 10.0.0.150, 10.0.0.151, 10.0.0.152, 10.0.0.153, 10.0.0.154, 10.0.0.155, 10.0.0.156, 10.0.0.157, 10.0.0.158, 10.0.0.159, 10.0.0.160, 10.0.0.161, 10.0.0.162, 10.0.0.163, 10.0.0.164, 10.0.0.165, 10.0.0.166, 10.0.0.167, 10.0.0.168, 10.0.0.169, 10.0.0.170, 10.0.0.171, 10.0.0.172, 10.0.0.173, 10.0.0.174, 10.0.0.175, 10.0.0.176, 10.0.0.177, 10.0.0.178, 10.0.0.179, 10.0.0.180, 10.0.0.181, 10.0.0.182, 10.0.0.183, 10.0.0.184, 10.0.0.185, 10.0.0.186, 10.0.0.187, 10.0.0.188, 10.0.0.189, 10.0.0.190, 10.0.0.191, 10.0.0.192, 10.0.0.193, 10.0.0.194, 10.0.0.195, 10.0.0.196, 10.0.0.197, 10.0.0.198, 10.0.0.199, 10.0.0.200, 10.0.0.201, 10.0.0.202, 10.0.0.203, 10.0.0.204, 10.0.0.205, 10.0.0.206, 10.0.0.207, 10.0.0.208, 10.0.0.209, 10.0.0.210, 10.0.0.211, 10.0.0.212, 10.0.0.213, 10.0.0.214, 10.0.0.215, 10.0.0.216, 10.0.0.217, 10.0.0.218, 10.0.0.219, 10.0.0.220, 10.0.0.221, 10.0.0.222, 10.0.0.223, 10.0.0.224, 10.0.0.225, 10.0.0.226, 10.0.0.227, 10.0.0.228, 10.0.0.229, 10.0.0.230, 10.0.0.231, 10.0.0.232, 10.0.0.233, 10.0.0.234, 10.0.0.235, 10.0.0.236, 10.0.0.237, 10.0.0.238, 10.0.0.239, 10.0.0.240, 10.0.0.241, 10.0.0.242, 10.0.0.243, 10.0.0.244, 10.0.0.245, 10.0.0.246, 10.0.0.247, 10.0.0.248, 10.0.0.249, 10.0.0.250, 10.0.0.251, 10.0.0.252, 10.0.0.253, 10.0.0.254, 10.0.0.255, 10.0.1.0, 10.0.1.1, 10.0.1.2, 10.0.1.3, 10.0.1.4, 10.0.1.5, 10.0.1.6, 10.0.1.7, 10.0.1.8, 10.0.1.9, 10.0.1.10, 10.0.1.11, 10.0.1.12, 10.0.1.13, 10.0.1.14, 10.0.1.15, 10.0.1.16, 10.0.1.17, 10.0.1.18, 10.0.1.19, 10.0.1.20, 10.0.1.21, 10.0.1.22, 10.0.1.23, 10.0.1.24, 10.0.1.25, 10.0.1.26, 10.0.1.27, 10.0.1.28, 10.0.1.29, 10.0.1.30, 10.0.1.31, 10.0.1.32, 10.0.1.33, 10.0.1.34, 10.0.1.35, 10.0.1.36, 10.0.1.37, 10.0.1.38, 10.0.1.39, 10.0.1.40, 10.0.1.41, 10.0.1.42, 10.0.1.43","credit":"0.00","name":"-"}', 'cd7b44a90a073b26ba241e081f6ae7e803d5be95625c21dde055ef5d214f9ec6', 1, '', 0),
(20, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'olga', 'olga', NULL, 16, NULL, NULL, '{}', '{"active":"true","type":"root","username":"olga"}', '91576233f50e009f032695f15bc6078ab847571a07e47139dd3570b0f4206ba2', 1, '', 0),
(21, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'acme', 'acme', NULL, 17, 13, 11, '{}', '{"active":"true","reseller":"Acme","role reseller":"permanent","type":"reseller","username":"acme"}', '4a3212b5783fb3c6000c049179266f97486ab11204659236740c42c14453a3ac', 1, '', 11),
(22, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'cole', 'cole', NULL, 18, 13, 11, '{}', '{"active":"true","reseller":"Acme","role collector":"permanent","type":"collector","username":"cole"}', 'a3e8fe3e1a5d80426bb90ceb2c8720a89a235275401d554e45a80f0030032247', 1, '', 11),
(23, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'bolt', 'bolt', NULL, 19, 14, 12, '{}', '{"active":"true","reseller":"Bolt","role reseller":"permanent","type":"reseller","username":"bolt"}', '5b0088e76628c3bfddfa3347fb9913167162c1407209d72c040c7ccf0ba63997', 1, '', 12),
(24, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'dash', 'dash', NULL, 20, 15, NULL, '{}', '{"active":"true","reseller":"-","role reseller":"permanent","type":"reseller","username":"dash"}', '6537ff884e3f6f26c722b2892f347de93adde983179deaf95e2db7f9d4571316', 1, '', 0),
(25, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'suki', 'suki', NULL, 21, 13, 11, '{}', '{"active":"true","reseller":"Acme","role subscriber":"permanent","type":"subscriber","username":"suki"}', 'd28ebd87fbdb7bae6246fcc6779ee25a931843b0177108827dff3efe3cc72e1c', 1, '', 11),
(26, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'sven', 'sven', NULL, 22, 14, 12, '{}', '{"active":"true","reseller":"Bolt","role subscriber":"permanent","type":"subscriber","username":"sven"}', '3f114343dd1b66a20dcc58a94c2710f7180a02dfb5c7a80688bca72ea22dda00', 1, '', 12),
(27, 1798057412, 'command line', '', 'command line
', '', 'create', 'user', 'command line', 'command line', NULL, 23, 15, NULL, '{}', '{"active":"true","reseller":"-","role subscriber":"permanent","type":"subscriber","username":"command line"}', '03775cd3e5747a6bb8647a95273f17b5b7ad059e43f872e1b33098ef7ad38d84', 1, '', 0),
(28, 1798057412, 'command line', '', 'command line
', '', 'modify', 'user', 'ada', 'ada', NULL, 11, NULL, 11, '{}', '{"password":"changed"}', 'd93391e9b419334760c6411c1033ab741a9434c01f09f0c55f51656066baa979', 1, '', 11),
(29, 1798057412, 'command line', '', 'command line
', '', 'grant', 'user', 'olga', 'olga', NULL, 16, NULL, NULL, '{}', '{"token fixture":"permanent: all that its owner holds"}', 'f4e17a5f4f27c902af39c243a66ec181f502e22e272e6f81d40d7232ab740317', 1, '', 0),
(30, 1798057412, 'command line', '', 'command line
', '', 'grant', 'user', 'ada', 'ada', NULL, 11, NULL, 11, '{}', '{"token fixture":"permanent: all that its owner holds"}', 'edb3849fcfb0622d9953c0eadbeee268f93d3a8d7425df0b6f286c735da1d314', 1, '', 11),
(31, 1798057413, 'command line', '', 'command line
', '', 'grant', 'user', 'acme', 'acme', NULL, 17, 13, 11, '{}', '{"token fixture":"permanent: all that its owner holds"}', 'c8bdc4329a21c0916a7144282b89bbef9eed93a104bfe0e987d760ffbfa66451', 1, '', 11),
(32, 1798057416, 'ada', '', 'ada
', '127.0.0.1', 'create', 'app', 'wiki', 'wiki', 11, NULL, NULL, NULL, '{}', '{"app hosts":"wiki.example.com","app name":"wiki","wiki.read":"default_for = [\"admin\",\"subscriber\"], effect = \"read\", routes = [\"/**\"]"}', 'dab7089e1fc1e5fdc07d931c524893baaa509afe9415fe5b8ad17ada181c14bb', 1, '', 0),
(33, 1798057416, 'olga', '', 'olga
', '127.0.0.1', 'create', 'service', 'Basic', 'basic', 16, NULL, NULL, NULL, '{}', '{"belongs to":"root","name":"Basic","period":"1 month","price":"10.00"}', '44048af0b88b433a40f4699f64575c54d8f06664dc071a76566442a765c08972', 1, '', 0),
(34, 1798057416, 'olga', '', 'olga
', '127.0.0.1', 'create', 'service', 'Fast', 'fast', 16, NULL, NULL, NULL, '{}', '{"belongs to":"root","name":"Fast","period":"1 month","price":"40.00"}', 'dc6f19f4a7ccd9ca668498e261ef8ef89ce9d98e616a2a9ecfc733a34d590859', 1, '', 0),
(35, 1798057416, 'ada', '', 'ada
', '127.0.0.1', 'add_money', 'reseller', 'Acme', 'acme', 11, NULL, 13, 11, '{"balance":"0.00"}', '{"amount":"5000.00","balance":"5000.00"}', 'eadf943561e6ec7faa546feea686bbf9f8c8c5e231f8bd4631257f7c61f49fc1', 1, '', 11),
(36, 1798057416, 'acme', '', 'acme
', '127.0.0.1', 'create', 'user', 'mover', 'mover', 17, 29, 13, 11, '{}', '{"active":"true","reseller":"Acme","role subscriber":"permanent","service":"Basic","type":"subscriber","username":"mover"}', '1d254092d41931377a866b5906b723a4b809d0efb35d2f6556da091410089deb', 1, '', 12),
(37, 1798057416, 'acme', '', 'acme
', '127.0.0.1', 'renew', 'user', 'mover', 'mover', 17, 29, 13, 11, '{"balance":"5000.00"}', '{"balance":"4990.00","paid_until":"2027-01-23"}', '8c799e3cd16642bd07b5b4a1ffc51f88b5f92f688f7b19f3412c17cdf9ad33a3', 1, '', 12),
(38, 1798057416, 'acme', '', 'acme
', '127.0.0.1', 'modify', 'user', 'suki', 'suki', 17, 21, 13, 11, '{}', '{"service":"Basic"}', 'c8e8586e02b3a6bb299c90f21652c8af51dedcb175fd35dda1f8f9ef642b0cf6', 1, '', 11),
(39, 1798057416, 'acme', '', 'acme
', '127.0.0.1', 'renew', 'user', 'suki', 'suki', 17, 21, 13, 11, '{"balance":"4990.00"}', '{"balance":"3790.00","paid_until":"2036-12-23"}', '5314d4b5b431d07f5bd6eadded2bcff33ce30d85572efb47735f018adf096eb4', 1, '', 11),
(40, 1798057416, 'olga', '', 'olga
', '127.0.0.1', 'modify', 'user', 'mover', 'mover', 16, 29, 14, 12, '{"reseller":"Acme"}', '{"reseller":"Bolt"}', 'bb393b240cb3175b96b668a4d9d6dde7d34e963065058dbe8fa7e4f0310483a0', 1, '', 12),
(41, 1798057416, 'ada', '', 'ada
', '127.0.0.1', 'sign_in', 'user', 'ada', 'ada', 11, 11, NULL, 11, '{}', '{"method":"password"}', 'f10f00b726e92320a021c5a243f7fc7b2fcf3d8f2d1565dc6a54d26bc1e5ba6d', 1, '', 11),
(42, 1798057416, 'ada', '', 'ada
', '127.0.0.1', 'create', 'user', 'newhire', 'newhire', 11, 30, NULL, 11, '{}', '{"active":"true","admin":"ada","role support":"permanent","type":"support","username":"newhire"}', '7b5d703e578c0a1bf10f015a982c572b6a5c9cf62f46de34b87b39dc8a628c5c', 1, '', 11),
(43, 1798057416, 'ada', '', 'ada
', '127.0.0.1', 'modify', 'user', 'newhire', 'newhire', 11, 30, NULL, 11, '{}', '{"invitation":"until 2026-12-30T20:23:36Z"}', 'fab55aa97d9f1830124ac8a6f102eed083185198373044ebef5200d166eca511', 1, '', 11),
(44, 1798057416, 'ada', '', 'ada
', '127.0.0.1', 'record_payment', 'user', 'suki', 'suki', 11, 21, 13, 11, '{}', '{"amount":"34.50","note":"Cash","receipt":"4"}', 'f55281ce577d89b180fbf70c82a7ff713bd40f1deb2d84595c1eaa7115c12941', 1, '', 11);
INSERT INTO ledger (id, at, kind, reseller_id, reseller_name, parent_id, admin_id, subscriber_id, subscriber_name, amount, collected, balance, paid_until, details, note, search, linked_id, actor_id, actor_name, request_key, request_digest, chain_id, family_id) VALUES
(1, 1798057416, 'funds', 13, 'Acme', NULL, 11, NULL, '', 500000, 0, 500000, NULL, '', '', 'acme


', NULL, 11, 'ada', 'key 4', 'fed3fb3bfa91abd491b1f1c414d3371deaa10a49ce1fff88ab7982288f3081b5', 11, 13),
(2, 1798057416, 'renewal', 13, 'Acme', NULL, 11, 29, 'mover', -1000, 0, 499000, '2027-01-23', 'Basic, 1 × 1 month', '', 'acme
mover
basic, 1 × 1 month
', NULL, 17, 'acme', 'key 6', '0e55e6f23c4d7c5779ca5a3d511c6748b100e1394e3194540ca506991cdbc555', 11, 13),
(3, 1798057416, 'renewal', 13, 'Acme', NULL, 11, 21, 'suki', -120000, 0, 379000, '2036-12-23', 'Basic, 120 × 1 month', '', 'acme
suki
basic, 120 × 1 month
', NULL, 17, 'acme', 'key 8', 'e348c872cb98f4343865084b6549e8bc601d0914de382bd1dc387e9b9aa3db2f', 11, 13),
(4, 1798057416, 'payment', 13, 'Acme', NULL, 11, 21, 'suki', 0, 3450, 379000, '2036-12-23', 'Basic', 'Cash', 'acme
suki
basic
cash', NULL, 11, 'ada', 'cash', 'f84de55e4ba512a35cf539a308d36518d053ec59d0c1cd4524bf304def5e7c26', 11, 13);
INSERT INTO tallies (kind, place, subject, count, amount) VALUES
('accounts', 0, 0, 9, 0),
('accounts', 0, 1, 4, 0),
('accounts', 11, 0, 4, 0),
('accounts', 11, 1, 1, 0),
('accounts', 12, 0, 2, 0),
('accounts', 12, 1, 2, 0),
('accounts', 13, 0, 2, 0),
('accounts', 13, 1, 1, 0),
('accounts', 14, 0, 1, 0),
('accounts', 14, 1, 2, 0),
('accounts', 15, 0, 1, 0),
('accounts', 15, 1, 1, 0),
('due', 0, 0, 2, 0),
('due', 0, 740004, 1, 0),
('due', 0, 743626, 1, 0),
('due', 11, 0, 0, 0),
('due', 11, 740004, 0, 0),
('due', 11, 743626, 1, 0),
('due', 12, 0, 1, 0),
('due', 12, 740004, 1, 0),
('due', 13, 0, 0, 0),
('due', 13, 740004, 0, 0),
('due', 13, 743626, 1, 0),
('due', 14, 0, 1, 0),
('due', 14, 740004, 1, 0),
('due', 15, 0, 1, 0),
('renewals', 0, 739973, 2, 121000),
('renewals', 11, 739973, 2, 121000),
('renewals', 13, 739973, 2, 121000),
('renewals in UTC', 0, 0, 0, 0),
('reseller', 0, 13, 1, 0),
('reseller', 0, 14, 2, 0),
('reseller', 0, 15, 1, 0),
('reseller', 11, 13, 1, 0),
('reseller', 12, 14, 2, 0),
('reseller', 13, 13, 1, 0),
('reseller', 14, 14, 2, 0),
('reseller', 15, 15, 1, 0),
('role', 0, 2, 2, 0),
('role', 0, 3, 3, 0),
('role', 0, 4, 1, 0),
('role', 0, 5, 1, 0),
('role', 0, 7, 4, 0),
('role', 0, 8, 1, 0),
('role', 11, 2, 1, 0),
('role', 11, 3, 1, 0),
('role', 11, 4, 1, 0),
('role', 11, 5, 1, 0),
('role', 11, 7, 1, 0),
('role', 12, 2, 1, 0),
('role', 12, 3, 1, 0),
('role', 12, 7, 2, 0),
('role', 13, 3, 1, 0),
('role', 13, 5, 1, 0),
('role', 13, 7, 1, 0),
('role', 14, 3, 1, 0),
('role', 14, 7, 2, 0),
('role', 15, 3, 1, 0),
('role', 15, 7, 1, 0),
('service', 0, 27, 2, 0),
('service', 11, 27, 1, 0),
('service', 12, 27, 1, 0),
('service', 13, 27, 1, 0),
('service', 14, 27, 1, 0);
INSERT INTO spans (history, day, first_id, last_id) VALUES
('audit', 20810, 1, 44),
('ledger', 20810, 1, 4);
