-- +goose Up
-- The last reminder that the site's admins got of the signed list's expiry.
CREATE TABLE list_reminders (
    site_id INTEGER PRIMARY KEY REFERENCES sites ON DELETE CASCADE,
    due_at  INTEGER NOT NULL
) STRICT;
