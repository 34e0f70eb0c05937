-- The panel rewrites the text that searches read when it finds an older version here.
ALTER TABLE panel ADD COLUMN search_version BIGINT NOT NULL DEFAULT 0;

-- The keys are part of the hash chain, so their forms without accents get columns of their own.
ALTER TABLE audit ADD COLUMN plain_actor TEXT NOT NULL DEFAULT '';
ALTER TABLE audit ADD COLUMN plain_target TEXT NOT NULL DEFAULT '';

-- Without the extension, or the right to add it, a search is slower and gives the same rows.
DO $$
DECLARE home TEXT;
BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    SELECT extnamespace::regnamespace INTO home FROM pg_extension WHERE extname = 'pg_trgm';
    EXECUTE format('CREATE INDEX audit_by_trigram ON audit USING gin '
        '((actor_key || '' '' || target_key || '' '' || plain_actor || plain_target) %s.gin_trgm_ops)', home);
EXCEPTION WHEN insufficient_privilege OR undefined_file OR feature_not_supported THEN
    NULL;
END $$;
