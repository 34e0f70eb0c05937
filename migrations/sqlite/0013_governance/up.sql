-- What each change replaced. `was` is JSON, and null for something that did not exist yet.
CREATE TABLE history (
    kind TEXT NOT NULL,
    subject BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    was TEXT NOT NULL,
    PRIMARY KEY (kind, subject, revision)
) WITHOUT ROWID;

-- When each revision was committed, in microseconds. The first row is the start of history.
CREATE TABLE history_times (
    revision INTEGER PRIMARY KEY,
    at BIGINT NOT NULL
);
CREATE INDEX history_times_by_time ON history_times (at, revision);

-- The names and grants that accounts have lost, by which their earlier selves are found.
CREATE TABLE history_keys (
    lost TEXT NOT NULL,
    revision BIGINT NOT NULL,
    account_id BIGINT NOT NULL,
    PRIMARY KEY (lost, revision, account_id)
) WITHOUT ROWID;

CREATE TABLE last_uses (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    permission_id BIGINT NOT NULL REFERENCES permissions (id) ON DELETE CASCADE,
    day DATE NOT NULL,
    PRIMARY KEY (account_id, permission_id)
) WITHOUT ROWID;
CREATE INDEX last_uses_by_permission ON last_uses (permission_id);

-- A request is for a permission or for a role. One that lapses keeps the state 'open'.
-- chain_id and reseller_id say where it was made, with 0 for none.
CREATE TABLE access_requests (
    id INTEGER PRIMARY KEY,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    permission_id BIGINT REFERENCES permissions (id) ON DELETE CASCADE,
    role_id BIGINT REFERENCES roles (id) ON DELETE CASCADE,
    source_id BIGINT REFERENCES sources (id) ON DELETE CASCADE,
    hours BIGINT NOT NULL,
    reason TEXT NOT NULL,
    state TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    decided_by TEXT NOT NULL,
    decided_at BIGINT,
    note TEXT NOT NULL,
    granted_until BIGINT,
    chain_id BIGINT NOT NULL,
    reseller_id BIGINT NOT NULL
);
CREATE INDEX access_requests_by_account ON access_requests (account_id, created_at);

-- csv is the report as it was at the close, whose digest is in the audit trail.
CREATE TABLE reviews (
    id INTEGER PRIMARY KEY,
    title TEXT NOT NULL,
    covers TEXT NOT NULL,
    tenant TEXT NOT NULL,
    tenant_id BIGINT,
    due DATE NOT NULL,
    started_by TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    closed_by TEXT NOT NULL,
    closed_at BIGINT,
    csv TEXT NOT NULL
);

-- A report outlives the accounts and grants in it, so only review_id is a foreign key.
-- found and decided_on are the grant's fingerprints at the start and at the verdict.
CREATE TABLE review_items (
    review_id BIGINT NOT NULL REFERENCES reviews (id),
    position BIGINT NOT NULL,
    account_id BIGINT NOT NULL,
    permission_id BIGINT,
    role_id BIGINT,
    source_id BIGINT,
    username TEXT NOT NULL,
    words TEXT NOT NULL,
    expires_at BIGINT,
    reason TEXT NOT NULL,
    last_used DATE,
    found TEXT NOT NULL,
    decided_on TEXT NOT NULL,
    verdict TEXT NOT NULL,
    ends_at BIGINT,
    decided_by TEXT NOT NULL,
    outcome TEXT NOT NULL,
    PRIMARY KEY (review_id, position)
);
