-- +goose Up
-- The languages that the site is not offered in, as JSON.
ALTER TABLE sites ADD COLUMN languages_off TEXT NOT NULL DEFAULT '[]';

-- The strings of the interface that the site has reworded, as a JSON object.
CREATE TABLE wordings (
    site_id  INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    language TEXT NOT NULL,
    messages TEXT NOT NULL,
    PRIMARY KEY (site_id, language)
) STRICT;

-- Empty for English.
ALTER TABLE mailboxes ADD COLUMN language TEXT NOT NULL DEFAULT '';
