-- Instants are seconds since 1970 and amounts are minor units. Ids come from panel.last_id.
-- A name_key is the name after case folding, which the application does.

-- One row. Every change locks it and raises its revision.
CREATE TABLE panel (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    instance TEXT NOT NULL,
    key_check TEXT NOT NULL,
    revision BIGINT NOT NULL,
    last_id BIGINT NOT NULL,
    audit_length BIGINT NOT NULL,
    audit_hash TEXT NOT NULL,
    audit_seal TEXT NOT NULL
);

-- What recent revisions touched, so that other processes reload only that.
CREATE TABLE touches (
    revision BIGINT NOT NULL,
    kind TEXT NOT NULL,
    subject BIGINT NOT NULL,
    PRIMARY KEY (revision, kind, subject)
);

CREATE TABLE settings (
    name TEXT NOT NULL PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE apps (
    id TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    hosts TEXT NOT NULL,
    registered_by BIGINT
);

CREATE TABLE permissions (
    id BIGINT PRIMARY KEY,
    app_id TEXT NOT NULL REFERENCES apps (id) ON DELETE CASCADE,
    code TEXT NOT NULL UNIQUE,
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    category TEXT NOT NULL,
    page_id BIGINT,
    independent BOOLEAN NOT NULL,
    effect TEXT NOT NULL,
    audience TEXT NOT NULL,
    per_source BOOLEAN NOT NULL,
    widens_id BIGINT,
    default_for TEXT NOT NULL,
    routes TEXT NOT NULL,
    position BIGINT NOT NULL,
    retired BOOLEAN NOT NULL
);

CREATE TABLE sources (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    name_key TEXT COLLATE "C" NOT NULL UNIQUE,
    description TEXT NOT NULL,
    version BIGINT NOT NULL
);

-- home is root, company, chain (home_id is the admin) or reseller (home_id is the reseller).
CREATE TABLE roles (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    name_key TEXT COLLATE "C" NOT NULL UNIQUE,
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    builtin BOOLEAN NOT NULL,
    home TEXT NOT NULL,
    home_id BIGINT,
    version BIGINT NOT NULL
);

-- No row means inherit.
CREATE TABLE role_states (
    role_id BIGINT NOT NULL REFERENCES roles (id) ON DELETE CASCADE,
    permission_id BIGINT NOT NULL REFERENCES permissions (id) ON DELETE CASCADE,
    allow BOOLEAN NOT NULL,
    PRIMARY KEY (role_id, permission_id)
);
CREATE INDEX role_states_by_permission ON role_states (permission_id);

-- A sub-reseller carries its parent's admin_id, so that a chain is one comparison.
CREATE TABLE resellers (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    name_key TEXT COLLATE "C" NOT NULL UNIQUE,
    parent_id BIGINT REFERENCES resellers (id) DEFERRABLE INITIALLY DEFERRED,
    admin_id BIGINT,
    group_id BIGINT REFERENCES roles (id),
    active BOOLEAN NOT NULL,
    balance BIGINT NOT NULL,
    credit BIGINT NOT NULL CHECK (credit >= 0),
    allowed_ips TEXT NOT NULL,
    created_by TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    version BIGINT NOT NULL
);
CREATE INDEX resellers_by_parent ON resellers (parent_id);
CREATE INDEX resellers_by_admin ON resellers (admin_id);

CREATE TABLE services (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    name_key TEXT COLLATE "C" NOT NULL UNIQUE,
    price BIGINT NOT NULL CHECK (price >= 0),
    period_length BIGINT NOT NULL CHECK (period_length > 0),
    period_in_months BOOLEAN NOT NULL,
    home TEXT NOT NULL,
    home_id BIGINT,
    version BIGINT NOT NULL
);

CREATE TABLE accounts (
    id BIGINT PRIMARY KEY,
    username TEXT NOT NULL,
    name_key TEXT COLLATE "C" NOT NULL UNIQUE,
    search TEXT COLLATE "C" NOT NULL,
    kind TEXT NOT NULL,
    full_name TEXT COLLATE "C" NOT NULL,
    email TEXT COLLATE "C" NOT NULL,
    phone TEXT NOT NULL,
    reseller_id BIGINT REFERENCES resellers (id),
    admin_id BIGINT,
    active BOOLEAN NOT NULL,
    service_id BIGINT REFERENCES services (id),
    own_price BIGINT CHECK (own_price >= 0),
    paid_until DATE,
    anchor_day BIGINT,
    created_by TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    last_login_at BIGINT,
    version BIGINT NOT NULL
);
CREATE INDEX accounts_by_kind ON accounts (kind, name_key);
CREATE INDEX accounts_by_reseller ON accounts (reseller_id, name_key);
CREATE INDEX accounts_by_admin ON accounts (admin_id) WHERE admin_id IS NOT NULL;
CREATE INDEX accounts_by_service ON accounts (service_id) WHERE service_id IS NOT NULL;

CREATE TABLE assignments (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    position BIGINT NOT NULL,
    role_id BIGINT NOT NULL REFERENCES roles (id),
    source_id BIGINT REFERENCES sources (id),
    expires_at BIGINT,
    PRIMARY KEY (account_id, position)
);
CREATE INDEX assignments_by_role ON assignments (role_id, account_id);
CREATE INDEX assignments_by_source ON assignments (source_id) WHERE source_id IS NOT NULL;
CREATE INDEX assignments_by_expiry ON assignments (expires_at) WHERE expires_at IS NOT NULL;

CREATE TABLE overrides (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    position BIGINT NOT NULL,
    permission_id BIGINT NOT NULL REFERENCES permissions (id),
    source_id BIGINT REFERENCES sources (id),
    allow BOOLEAN NOT NULL,
    expires_at BIGINT,
    reason TEXT NOT NULL,
    set_by TEXT NOT NULL,
    PRIMARY KEY (account_id, position)
);
CREATE UNIQUE INDEX overrides_once ON overrides (permission_id, account_id, COALESCE(source_id, 0));
CREATE INDEX overrides_by_expiry ON overrides (expires_at) WHERE expires_at IS NOT NULL;

CREATE TABLE blocks (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    source_id BIGINT NOT NULL REFERENCES sources (id),
    PRIMARY KEY (account_id, source_id)
);

-- A session or a link is good only while it carries its account's current epoch.
-- totp_key is encrypted under the secret key; totp_step is that of the last code accepted.
CREATE TABLE credentials (
    account_id BIGINT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    password_hash TEXT NOT NULL,
    epoch BIGINT NOT NULL,
    must_change_password BOOLEAN NOT NULL,
    mfa_required BOOLEAN NOT NULL,
    totp_key TEXT,
    totp_step BIGINT NOT NULL
);

CREATE TABLE sessions (
    key_hash TEXT NOT NULL PRIMARY KEY,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    state TEXT NOT NULL,
    address TEXT NOT NULL,
    browser TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    last_seen_at BIGINT NOT NULL
);
CREATE INDEX sessions_by_account ON sessions (account_id);

-- No foreign keys: entries outlive what they name.
CREATE TABLE audit (
    id BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    actor_name TEXT NOT NULL,
    real_actor_name TEXT NOT NULL,
    actor_key TEXT COLLATE "C" NOT NULL,
    address TEXT NOT NULL,
    action TEXT NOT NULL,
    target_kind TEXT NOT NULL,
    target_name TEXT NOT NULL,
    target_key TEXT COLLATE "C" NOT NULL,
    actor_id BIGINT,
    account_id BIGINT,
    reseller_id BIGINT,
    admin_id BIGINT,
    old_values TEXT NOT NULL,
    new_values TEXT NOT NULL,
    hash TEXT NOT NULL,
    repeats BIGINT NOT NULL,
    repeats_seal TEXT NOT NULL
);
CREATE INDEX audit_by_account ON audit (account_id, id);
CREATE INDEX audit_by_actor ON audit (actor_id, id);
