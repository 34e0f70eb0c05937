-- Append-only, with no foreign keys: a row keeps the names and the place that it was written with.
-- amount moves the reseller's balance; collected is money taken from a subscriber, which does not.
CREATE TABLE ledger (
    id BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    kind TEXT NOT NULL,
    reseller_id BIGINT NOT NULL,
    reseller_name TEXT NOT NULL,
    parent_id BIGINT,
    admin_id BIGINT,
    subscriber_id BIGINT,
    subscriber_name TEXT NOT NULL,
    amount BIGINT NOT NULL,
    collected BIGINT NOT NULL,
    balance BIGINT NOT NULL,
    paid_until DATE,
    details TEXT NOT NULL,
    note TEXT NOT NULL,
    search TEXT COLLATE "C" NOT NULL,
    linked_id BIGINT,
    actor_id BIGINT NOT NULL,
    actor_name TEXT NOT NULL,
    request_key TEXT,
    request_digest TEXT NOT NULL
);
CREATE UNIQUE INDEX ledger_by_request ON ledger (actor_id, request_key);
CREATE INDEX ledger_by_reseller ON ledger (reseller_id, id);
CREATE INDEX ledger_by_subscriber ON ledger (subscriber_id, id);
CREATE INDEX ledger_by_time ON ledger (at);

-- handle is random: it stands in public URLs, where ids could be counted through.
CREATE TABLE brands (
    reseller_id BIGINT PRIMARY KEY REFERENCES resellers (id) ON DELETE CASCADE,
    handle TEXT NOT NULL UNIQUE,
    enabled BOOLEAN NOT NULL,
    colour TEXT NOT NULL,
    tagline TEXT NOT NULL,
    features TEXT NOT NULL,
    domain TEXT UNIQUE,
    logo_type TEXT,
    version BIGINT NOT NULL
);

CREATE TABLE logos (
    reseller_id BIGINT PRIMARY KEY REFERENCES resellers (id) ON DELETE CASCADE,
    content BYTEA NOT NULL
);

CREATE TABLE banners (
    id BIGINT PRIMARY KEY,
    home TEXT NOT NULL,
    home_id BIGINT,
    level TEXT NOT NULL,
    message TEXT NOT NULL,
    ends_at BIGINT NOT NULL,
    created_by TEXT NOT NULL
);

CREATE TABLE banner_dismissals (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    banner_id BIGINT NOT NULL REFERENCES banners (id) ON DELETE CASCADE,
    PRIMARY KEY (account_id, banner_id)
);
