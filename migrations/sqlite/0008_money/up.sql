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
    '{"stretches":[{"last_day":"' || accounts.paid_until
    || '","rate":{"service":' || s.id || ',"name":' || json_quote(s.name)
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

-- A trigram index for searches. Rows are never deleted, so no trigger follows that.
CREATE VIRTUAL TABLE derived_ledger_trigrams USING fts5 (
    text, content = '', tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0
);
INSERT INTO derived_ledger_trigrams (rowid, text) SELECT id, search || ' ' || lower(actor_name) FROM ledger;
CREATE TRIGGER ledger_trigrams_on_insert AFTER INSERT ON ledger BEGIN
    INSERT INTO derived_ledger_trigrams (rowid, text)
    VALUES (new.id, new.search || ' ' || lower(new.actor_name));
END;
