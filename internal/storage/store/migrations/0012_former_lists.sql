-- +goose Up

-- Signed lists that were replaced, and that are the proof that a recipient's earlier key or name was once approved.
CREATE TABLE former_lists (
    site_id   INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    id        TEXT NOT NULL,
    site_key  TEXT NOT NULL,
    document  TEXT NOT NULL,
    signature TEXT NOT NULL,
    PRIMARY KEY (site_id, id)
) STRICT;

-- Which of them to show for a key and name, to a client that trusts the site key with this fingerprint.
CREATE TABLE former_approvals (
    site_id     INTEGER NOT NULL,
    site_key    TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    name_sha256 TEXT NOT NULL,
    list_id     TEXT NOT NULL,
    PRIMARY KEY (site_id, site_key, fingerprint, name_sha256),
    FOREIGN KEY (site_id, list_id) REFERENCES former_lists ON DELETE CASCADE
) STRICT;

-- A client verifies an author's key and name together, so a listed key takes the name that the list has.
UPDATE authors SET name = (SELECT u.signed_name FROM users u WHERE u.site_id = authors.site_id AND u.id = authors.user_id)
WHERE EXISTS (SELECT 1 FROM users u WHERE u.site_id = authors.site_id AND u.id = authors.user_id
    AND u.public_key = authors.public_key AND u.signed_name NOT IN ('', authors.name));
