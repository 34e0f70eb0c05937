-- A file between its preview and its confirmation, which may reach another node.
CREATE TABLE uploads (
    id TEXT NOT NULL,
    part BIGINT NOT NULL,
    account_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL,
    sealed TEXT NOT NULL,
    PRIMARY KEY (id, part)
);
