-- +goose Up
-- What ACME keeps, for all sites, under the first: the account, certificates, their keys and open challenges.
CREATE TABLE certificate_files (
    site_id     INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    -- Empty, or ends with a slash.
    folder      TEXT NOT NULL,
    name        TEXT NOT NULL,
    -- The host name that the file goes with, if any.
    host        TEXT REFERENCES site_hosts ON DELETE CASCADE,
    content     BLOB NOT NULL,
    modified_at INTEGER NOT NULL,
    PRIMARY KEY (site_id, folder, name)
) STRICT;
CREATE INDEX certificate_files_by_host ON certificate_files (host);

-- Which server is dealing with the CA about what.
CREATE TABLE certificate_leases (
    site_id    INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    name       TEXT NOT NULL,
    holder     TEXT NOT NULL,
    expires_at INTEGER NOT NULL,
    PRIMARY KEY (site_id, name)
) STRICT;
