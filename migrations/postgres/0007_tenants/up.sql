-- The admin to whose chain an app belongs. Apps that exist already stay shared by all.
ALTER TABLE apps ADD COLUMN admin_id BIGINT;

-- A domain that a reseller has asked for, until an operator approves it.
ALTER TABLE brands ADD COLUMN requested_domain TEXT;

-- Who made a link, unless the panel did. It has no foreign key, so that a link whose maker was
-- deleted does not pass for one of the panel's. The audit trail names the makers of older links.
ALTER TABLE links ADD COLUMN maker_id BIGINT;
UPDATE links SET maker_id = (
    SELECT actor_id FROM audit
    WHERE audit.account_id = links.account_id
        AND (new_values LIKE '{"invitation":%' OR new_values LIKE '{"reset link":%')
    ORDER BY audit.id DESC LIMIT 1
);

-- An audit entry stays where it was written and follows only its reseller, not its account.
UPDATE audit SET chain_id = COALESCE(
    (SELECT COALESCE(r.admin_id, 0) FROM resellers r WHERE r.id = audit.reseller_id), admin_id, 0
) WHERE chain_id <> COALESCE(
    (SELECT COALESCE(r.admin_id, 0) FROM resellers r WHERE r.id = audit.reseller_id), admin_id, 0
);
