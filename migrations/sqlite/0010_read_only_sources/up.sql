-- One row holds both of an account's limits on a source, so that loading an account takes no further query.
ALTER TABLE blocks ADD COLUMN blocked BOOLEAN NOT NULL DEFAULT TRUE;
ALTER TABLE blocks ADD COLUMN read_only BOOLEAN NOT NULL DEFAULT FALSE;
