-- An older server that is still running would not keep up what follows. Its every change begins by
-- reading this column, and so now fails.
ALTER TABLE panel RENAME COLUMN last_id TO highest_id;

-- Each account, session, ledger row and audit entry carries its place, so that a scope is one
-- range of an index. chain_id is its admin, family_id its top-level reseller, and 0 is none.
ALTER TABLE accounts ADD COLUMN chain_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN family_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE ledger ADD COLUMN chain_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE ledger ADD COLUMN family_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE audit ADD COLUMN chain_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE sessions ADD COLUMN chain_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE sessions ADD COLUMN family_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE sessions ADD COLUMN reseller_id BIGINT;

DROP INDEX accounts_by_kind;
DROP INDEX accounts_by_reseller;

UPDATE accounts SET
    chain_id = COALESCE(
        (SELECT COALESCE(r.admin_id, 0) FROM resellers r WHERE r.id = accounts.reseller_id),
        CASE kind WHEN 'admin' THEN id ELSE admin_id END, 0),
    family_id = COALESCE(
        (SELECT COALESCE(r.parent_id, r.id) FROM resellers r WHERE r.id = accounts.reseller_id), 0);
UPDATE sessions SET (chain_id, family_id, reseller_id) =
    (SELECT a.chain_id, a.family_id, a.reseller_id FROM accounts a WHERE a.id = sessions.account_id);
UPDATE ledger SET
    chain_id = COALESCE(
        (SELECT COALESCE(r.admin_id, 0) FROM resellers r WHERE r.id = ledger.reseller_id),
        admin_id, 0),
    family_id = COALESCE(
        (SELECT COALESCE(r.parent_id, r.id) FROM resellers r WHERE r.id = ledger.reseller_id),
        parent_id, 0);
UPDATE audit SET
    chain_id = COALESCE(
        (SELECT a.chain_id FROM accounts a WHERE a.id = audit.account_id),
        (SELECT COALESCE(r.admin_id, 0) FROM resellers r WHERE r.id = audit.reseller_id),
        admin_id, 0);

CREATE INDEX accounts_by_chain ON accounts (chain_id, name_key);
CREATE INDEX accounts_by_family ON accounts (family_id, name_key);
CREATE INDEX accounts_by_reseller ON accounts (reseller_id, name_key);
CREATE INDEX accounts_staff ON accounts (reseller_id, name_key, kind, active) WHERE kind <> 'subscriber';
CREATE INDEX accounts_inactive ON accounts (id) WHERE NOT active;

-- One for each order of a list.
CREATE INDEX accounts_by_kind ON accounts (kind, name_key, chain_id, family_id, reseller_id);
CREATE INDEX accounts_by_full_name ON accounts (full_name, name_key, chain_id, family_id, reseller_id);
CREATE INDEX accounts_by_email ON accounts (email, name_key, chain_id, family_id, reseller_id);
CREATE INDEX accounts_by_last_login ON accounts (last_login_at NULLS FIRST, name_key, chain_id, family_id, reseller_id);
CREATE INDEX accounts_by_paid_until ON accounts (paid_until NULLS FIRST, name_key, chain_id, family_id, reseller_id);

CREATE INDEX ledger_by_chain ON ledger (chain_id, id);
CREATE INDEX ledger_by_family ON ledger (family_id, id);
CREATE INDEX ledger_by_kind ON ledger (kind, id);
CREATE INDEX ledger_by_chain_and_kind ON ledger (chain_id, kind, id);
CREATE INDEX ledger_by_family_and_kind ON ledger (family_id, kind, id);
CREATE INDEX ledger_by_reseller_and_kind ON ledger (reseller_id, kind, id);
CREATE INDEX audit_by_chain ON audit (chain_id, id);
CREATE INDEX audit_by_action ON audit (action, id);
CREATE INDEX audit_by_chain_and_action ON audit (chain_id, action, id);
CREATE INDEX audit_by_reseller ON audit (reseller_id) WHERE reseller_id IS NOT NULL;
CREATE INDEX sessions_by_activity ON sessions (last_seen_at);
CREATE INDEX sessions_by_age ON sessions (created_at);

-- The first and last id that the ledger or the audit trail got on each day since 1970.
CREATE TABLE spans (
    history TEXT NOT NULL,
    day BIGINT NOT NULL,
    first_id BIGINT NOT NULL,
    last_id BIGINT NOT NULL,
    PRIMARY KEY (history, day)
);
INSERT INTO spans SELECT 'ledger', at / 86400, MIN(id), MAX(id) FROM ledger GROUP BY 2;
INSERT INTO spans SELECT 'audit', at / 86400, MIN(id), MAX(id) FROM audit GROUP BY 2;

-- Counts that every change keeps up. place is an admin, a reseller with its sub-resellers, or 0 for
-- everything. A day is numbered from 1 January of year 1. Renewals are counted at the next start,
-- since their days depend on the time zone.
CREATE TABLE tallies (
    kind TEXT NOT NULL,
    place BIGINT NOT NULL,
    subject BIGINT NOT NULL,
    count BIGINT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (kind, place, subject)
);

INSERT INTO tallies
WITH facts (account_id, kind, subject) AS (
    SELECT DISTINCT account_id, 'role', role_id FROM assignments
    UNION ALL SELECT id, 'accounts', CASE kind WHEN 'subscriber' THEN 1 ELSE 0 END FROM accounts
    UNION ALL SELECT id, 'service', service_id FROM accounts WHERE service_id IS NOT NULL
    UNION ALL SELECT id, 'reseller', reseller_id FROM accounts WHERE kind = 'subscriber'
    UNION ALL SELECT id, 'due', COALESCE(paid_until - DATE '0001-01-01' + 1, 0)
        FROM accounts WHERE kind = 'subscriber' AND active
), placed AS (
    SELECT f.kind, f.subject, a.chain_id, a.family_id, a.reseller_id, COUNT(*) AS count
    FROM facts f JOIN accounts a ON a.id = f.account_id
    GROUP BY 1, 2, 3, 4, 5
)
SELECT kind, place, subject, SUM(count), 0 FROM (
    SELECT kind, 0 AS place, subject, count FROM placed
    UNION ALL SELECT kind, chain_id, subject, count FROM placed WHERE chain_id <> 0
    UNION ALL SELECT kind, family_id, subject, count FROM placed WHERE family_id <> 0
    UNION ALL SELECT kind, reseller_id, subject, count FROM placed WHERE reseller_id <> family_id
) AS levels
GROUP BY 1, 2, 3;

-- What the trigram index reads. It skips punctuation, so that is spelt with letters. Three
-- characters for the chain and three for the family follow, which narrow a search to a scope.
ALTER TABLE accounts ADD COLUMN findable TEXT COLLATE "C" GENERATED ALWAYS AS (
    translate(search, E'.@-_+ \n', 'qxjjjjz')
    || '0' || chr(97 + (chain_id % 26)::int) || chr(97 + (chain_id / 26 % 26)::int)
    || '0' || chr(97 + (family_id % 26)::int) || chr(97 + (family_id / 26 % 26)::int)
) STORED;

-- Without the extension, or the right to add it, a search is slower and gives the same rows.
DO $$
DECLARE home TEXT;
BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    SELECT extnamespace::regnamespace INTO home FROM pg_extension WHERE extname = 'pg_trgm';
    EXECUTE format(
        'CREATE INDEX accounts_by_trigram ON accounts USING gin (findable %s.gin_trgm_ops)', home);
EXCEPTION WHEN insufficient_privilege OR undefined_file OR feature_not_supported THEN
    NULL;
END $$;

ANALYZE accounts, ledger, audit;
