-- An older server that is still running would not keep paid time and dues up to date. Each of its
-- changes begins by reading this column, and so now fails.
ALTER TABLE panel RENAME COLUMN highest_id TO last_used_id;

-- paid_time is JSON: the stretches of days up to paid_until, each with its service and price.
-- due is the sum of the subscriber's due_change in its present reseller's ledger.
ALTER TABLE accounts ADD COLUMN paid_time TEXT NOT NULL DEFAULT '';
ALTER TABLE accounts ADD COLUMN due BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN address TEXT NOT NULL DEFAULT '';
ALTER TABLE accounts ADD COLUMN notes TEXT NOT NULL DEFAULT '';

-- Time that is already paid for counts as the subscriber's present service.
UPDATE accounts SET paid_time =
    '{"stretches":[{"last_day":"' || to_char(accounts.paid_until, 'YYYY-MM-DD')
    || '","rate":{"service":' || s.id || ',"name":' || to_json(s.name)::text
    || ',"price":' || COALESCE(accounts.own_price, s.price)
    || ',"period":{"' || CASE WHEN s.period_in_months THEN 'months' ELSE 'days' END
    || '":' || s.period_length || '}}}]}'
FROM services s WHERE s.id = accounts.service_id AND accounts.paid_until IS NOT NULL;

CREATE INDEX accounts_owing ON accounts (due, chain_id, family_id, reseller_id) WHERE due > 0;

ALTER TABLE resellers ADD COLUMN contact_phone TEXT NOT NULL DEFAULT '';
ALTER TABLE resellers ADD COLUMN contact_email TEXT NOT NULL DEFAULT '';
ALTER TABLE resellers ADD COLUMN contact_address TEXT NOT NULL DEFAULT '';

CREATE TABLE retail_prices (
    reseller_id BIGINT NOT NULL REFERENCES resellers (id) ON DELETE CASCADE,
    service_id BIGINT NOT NULL REFERENCES services (id) ON DELETE CASCADE,
    price BIGINT NOT NULL,
    PRIMARY KEY (reseller_id, service_id)
);

-- Existing rows get zeros, so they count towards no due and no margin.
ALTER TABLE ledger ADD COLUMN full_name TEXT NOT NULL DEFAULT '';
ALTER TABLE ledger ADD COLUMN due_change BIGINT NOT NULL DEFAULT 0;
ALTER TABLE ledger ADD COLUMN margin BIGINT NOT NULL DEFAULT 0;
ALTER TABLE ledger ADD COLUMN undo TEXT NOT NULL DEFAULT '';
ALTER TABLE ledger ADD COLUMN reversed_kind TEXT NOT NULL DEFAULT '';
ALTER TABLE ledger ADD COLUMN is_limited BOOLEAN NOT NULL DEFAULT FALSE;

-- A reversal links to the row that it undoes, and no row is undone twice.
CREATE UNIQUE INDEX ledger_reversals ON ledger (linked_id) WHERE kind = 'reversal';

-- Without the extension, or the right to add it, a search is slower and gives the same rows.
DO $$
DECLARE home TEXT;
BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    SELECT extnamespace::regnamespace INTO home FROM pg_extension WHERE extname = 'pg_trgm';
    EXECUTE format('CREATE INDEX ledger_by_trigram ON ledger USING gin '
        '((search || '' '' || lower(actor_name)) %s.gin_trgm_ops)', home);
EXCEPTION WHEN insufficient_privilege OR undefined_file OR feature_not_supported THEN
    NULL;
END $$;

ANALYZE accounts, ledger, audit;
