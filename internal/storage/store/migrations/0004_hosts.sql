-- +goose Up
-- A host name is in lower-case ASCII, without a port or a final dot.
CREATE TABLE site_hosts (
    host    TEXT PRIMARY KEY,
    site_id INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE
) STRICT;
CREATE INDEX hosts_by_site ON site_hosts (site_id);
