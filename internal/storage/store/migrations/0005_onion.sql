-- +goose Up
-- The key is as tor's control port writes it. Whoever holds it can answer at the address.
CREATE TABLE onion_keys (
    site_id     INTEGER PRIMARY KEY REFERENCES sites ON DELETE CASCADE,
    address     TEXT NOT NULL,
    private_key TEXT NOT NULL
) STRICT;

-- The roles that must use the onion address, as JSON.
ALTER TABLE sites ADD COLUMN onion_only TEXT NOT NULL DEFAULT '[]';

-- 'tor', 'https', or '' if it is not known.
ALTER TABLE reports ADD COLUMN transport TEXT NOT NULL DEFAULT '';
