ALTER TABLE permissions ADD COLUMN paid_only BOOLEAN NOT NULL DEFAULT FALSE;

ALTER TABLE services ADD COLUMN download_kbps BIGINT;
ALTER TABLE services ADD COLUMN upload_kbps BIGINT;
ALTER TABLE services ADD COLUMN max_connections BIGINT;

-- network_password is sealed. mac is the address that the subscriber is bound to, if any.
ALTER TABLE accounts ADD COLUMN network_password TEXT NOT NULL DEFAULT '';
ALTER TABLE accounts ADD COLUMN fixed_address TEXT;
ALTER TABLE accounts ADD COLUMN bind_mac BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE accounts ADD COLUMN mac TEXT NOT NULL DEFAULT '';
CREATE UNIQUE INDEX accounts_by_fixed_address ON accounts (fixed_address) WHERE fixed_address IS NOT NULL;

CREATE TABLE nas (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    address TEXT NOT NULL UNIQUE,
    sealed_secret TEXT NOT NULL,
    kind TEXT NOT NULL,
    source_id BIGINT REFERENCES sources (id),
    disconnect_port BIGINT NOT NULL,
    expired_pool TEXT NOT NULL,
    requires_authenticator BOOLEAN NOT NULL,
    tenant TEXT NOT NULL,
    tenant_id BIGINT,
    version BIGINT NOT NULL
);

CREATE TABLE router_passwords (
    account_id INTEGER PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    sealed_hash TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

-- The next four tables are written beside other changes. They have no foreign keys, so that neither
-- side waits for the other's row locks, and so that a deleted subscriber can still be disconnected.
CREATE TABLE nas_activity (
    nas_id INTEGER PRIMARY KEY,
    heard_at BIGINT NOT NULL
);

-- id is a keyed hash of the NAS, session_id and user_name, which are kept as the NAS sent them.
-- terms is what its login was granted. It counts as online before online_until.
CREATE TABLE connections (
    id INTEGER PRIMARY KEY,
    nas_id BIGINT NOT NULL,
    account_id BIGINT NOT NULL,
    session_id BLOB NOT NULL,
    user_name BLOB NOT NULL,
    address TEXT NOT NULL,
    mac TEXT NOT NULL,
    terms TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    seen_at BIGINT NOT NULL,
    online_until BIGINT NOT NULL,
    ended_at BIGINT,
    end_cause TEXT NOT NULL,
    download BIGINT NOT NULL,
    upload BIGINT NOT NULL
);
CREATE INDEX connections_by_account ON connections (account_id, started_at);
CREATE INDEX connections_by_online_until ON connections (online_until);
CREATE INDEX connections_open ON connections (started_at, id) WHERE ended_at IS NULL;

CREATE TABLE traffic (
    day DATE NOT NULL,
    account_id BIGINT NOT NULL,
    download BIGINT NOT NULL,
    upload BIGINT NOT NULL,
    PRIMARY KEY (day, account_id)
);

-- The latest refused login of each kind, with how often it has happened.
CREATE TABLE refused_logins (
    account_id BIGINT NOT NULL,
    reason TEXT NOT NULL,
    nas_id BIGINT NOT NULL,
    mac TEXT NOT NULL,
    times BIGINT NOT NULL,
    last_at BIGINT NOT NULL,
    PRIMARY KEY (account_id, reason)
);

-- A Disconnect names its connection in destination_id, and no account if that has been deleted.
CREATE TABLE new_outbox (
    id INTEGER PRIMARY KEY,
    account_id BIGINT REFERENCES accounts (id) ON DELETE CASCADE,
    channel TEXT NOT NULL,
    topic TEXT NOT NULL,
    source_id BIGINT,
    destination_id BIGINT,
    reseller_id BIGINT,
    sealed TEXT NOT NULL,
    state TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    error TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    due_at BIGINT NOT NULL
);
INSERT INTO new_outbox SELECT * FROM outbox;
DROP TABLE outbox;
ALTER TABLE new_outbox RENAME TO outbox;
CREATE INDEX outbox_by_state ON outbox (state, channel, due_at);
CREATE INDEX outbox_by_account ON outbox (account_id);
CREATE INDEX outbox_by_destination ON outbox (destination_id) WHERE destination_id IS NOT NULL;
