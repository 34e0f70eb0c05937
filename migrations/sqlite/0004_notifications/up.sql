-- Every message that leaves the panel. state is waiting, sending, sent, failed or dropped.
-- While it is sending, due_at is when its claim lapses. The text is sealed, and erased once it
-- cannot be needed again. source_id and destination_id have no foreign keys: their absence is
-- what stops a message.
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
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
CREATE INDEX outbox_by_state ON outbox (state, channel, due_at);
CREATE INDEX outbox_by_account ON outbox (account_id);

CREATE TABLE inbox (
    id INTEGER PRIMARY KEY,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    source_id BIGINT REFERENCES sources (id) ON DELETE CASCADE,
    title TEXT NOT NULL,
    body TEXT NOT NULL,
    search TEXT NOT NULL,
    is_read BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX inbox_by_account ON inbox (account_id, id);

CREATE TABLE alert_choices (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    source_id BIGINT NOT NULL REFERENCES sources (id) ON DELETE CASCADE,
    channel TEXT NOT NULL,
    PRIMARY KEY (account_id, source_id, channel)
);

-- An Apprise URL or a push subscription, sealed. The label stands for it wherever it is shown.
CREATE TABLE destinations (
    id INTEGER PRIMARY KEY,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    channel TEXT NOT NULL,
    label TEXT NOT NULL,
    sealed TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX destinations_by_account ON destinations (account_id);

-- One row: the VAPID key, to which every push subscription is tied.
CREATE TABLE push_key (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    sealed TEXT NOT NULL
);

-- What has been said about an account and must not be said again.
CREATE TABLE reminders (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    subject TEXT NOT NULL,
    forget_at BIGINT NOT NULL,
    PRIMARY KEY (account_id, subject)
);

-- Who set each temporary grant.
CREATE TABLE grant_setters (
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    subject TEXT NOT NULL,
    setter_id BIGINT NOT NULL,
    PRIMARY KEY (account_id, subject)
);

CREATE TABLE whatsapp_accounts (
    reseller_id INTEGER PRIMARY KEY REFERENCES resellers (id) ON DELETE CASCADE,
    enabled BOOLEAN NOT NULL,
    instance TEXT NOT NULL,
    sealed_token TEXT NOT NULL,
    days_before BIGINT NOT NULL,
    invoice_template TEXT NOT NULL,
    receipt_template TEXT NOT NULL,
    version BIGINT NOT NULL
);

-- The resellers that have the check switched on.
CREATE TABLE wan_checks (
    reseller_id INTEGER PRIMARY KEY REFERENCES resellers (id) ON DELETE CASCADE
);

CREATE TABLE routers (
    account_id INTEGER PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    address TEXT NOT NULL,
    ports TEXT NOT NULL,
    misses BIGINT NOT NULL,
    is_up BOOLEAN,
    finding TEXT NOT NULL,
    checked_at BIGINT,
    due_at BIGINT NOT NULL
);
CREATE INDEX routers_by_due ON routers (due_at);

CREATE TABLE outages (
    id INTEGER PRIMARY KEY,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    began_at BIGINT NOT NULL,
    ended_at BIGINT
);
CREATE INDEX outages_by_account ON outages (account_id, id);
CREATE UNIQUE INDEX outages_open ON outages (account_id) WHERE ended_at IS NULL;
