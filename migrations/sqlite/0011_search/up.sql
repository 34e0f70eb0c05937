-- The panel rewrites the text that searches read when it finds an older version here.
ALTER TABLE panel ADD COLUMN search_version BIGINT NOT NULL DEFAULT 0;

-- The keys are part of the hash chain, so their forms without accents get columns of their own.
ALTER TABLE audit ADD COLUMN plain_actor TEXT NOT NULL DEFAULT '';
ALTER TABLE audit ADD COLUMN plain_target TEXT NOT NULL DEFAULT '';

CREATE VIRTUAL TABLE derived_audit_trigrams USING fts5 (
    text, content = '', tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0
);
INSERT INTO derived_audit_trigrams (rowid, text)
SELECT id, actor_key || ' ' || target_key || ' ' || plain_actor || plain_target FROM audit;
CREATE TRIGGER audit_trigrams_on_insert AFTER INSERT ON audit BEGIN
    INSERT INTO derived_audit_trigrams (rowid, text)
    VALUES (new.id, new.actor_key || ' ' || new.target_key || ' ' || new.plain_actor || new.plain_target);
END;
CREATE TRIGGER audit_trigrams_on_update AFTER UPDATE OF plain_actor, plain_target ON audit BEGIN
    INSERT INTO derived_audit_trigrams (derived_audit_trigrams, rowid, text)
    VALUES ('delete', old.id, old.actor_key || ' ' || old.target_key || ' ' || old.plain_actor || old.plain_target);
    INSERT INTO derived_audit_trigrams (rowid, text)
    VALUES (new.id, new.actor_key || ' ' || new.target_key || ' ' || new.plain_actor || new.plain_target);
END;

CREATE TRIGGER ledger_trigrams_on_update AFTER UPDATE OF search ON ledger BEGIN
    INSERT INTO derived_ledger_trigrams (derived_ledger_trigrams, rowid, text)
    VALUES ('delete', old.id, old.search || ' ' || lower(old.actor_name));
    INSERT INTO derived_ledger_trigrams (rowid, text)
    VALUES (new.id, new.search || ' ' || lower(new.actor_name));
END;
