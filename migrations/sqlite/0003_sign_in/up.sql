-- Of codes, links and tokens only hashes are kept.
CREATE TABLE recovery_codes (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    hash TEXT NOT NULL,
    PRIMARY KEY (account_id, hash)
);

-- An account has one invitation or reset link at most.
CREATE TABLE links (
    account_id INTEGER PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    hash TEXT NOT NULL UNIQUE,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- scope has one code a line. Empty, it is all that the owner holds.
CREATE TABLE tokens (
    id INTEGER PRIMARY KEY,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    hash TEXT NOT NULL UNIQUE,
    scope TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    last_used_at BIGINT,
    version BIGINT NOT NULL
);
CREATE INDEX tokens_by_account ON tokens (account_id);

CREATE TABLE identities (
    account_id INTEGER PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    UNIQUE (issuer, subject)
);

-- The roles that the provider's groups gave, and so the only ones that it may take away.
CREATE TABLE mapped_roles (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    role_id BIGINT NOT NULL REFERENCES roles (id) ON DELETE CASCADE,
    PRIMARY KEY (account_id, role_id)
);

CREATE TABLE failures (
    bucket TEXT NOT NULL PRIMARY KEY,
    tally BIGINT NOT NULL,
    last_at BIGINT NOT NULL
);
CREATE INDEX failures_by_time ON failures (last_at);

-- The browsers and addresses from which an account has signed in. Strangers do not slow those down.
CREATE TABLE known_clients (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    client TEXT NOT NULL,
    last_at BIGINT NOT NULL,
    PRIMARY KEY (account_id, client)
);
