-- +goose Up
-- What an event adds to its subject, such as the fields that were edited.
ALTER TABLE events ADD COLUMN detail TEXT NOT NULL DEFAULT '';

-- A sign-in by recovery key can only choose a new password. That used to be marked on the account, which held up its other sign-ins too.
ALTER TABLE sessions ADD COLUMN by_recovery INTEGER NOT NULL DEFAULT 0;
UPDATE sessions SET by_recovery = 1 WHERE EXISTS (SELECT 1 FROM users u
    WHERE u.site_id = sessions.site_id AND u.id = sessions.user_id AND u.password_change_needed = 1 AND u.public_key <> '');
UPDATE users SET password_change_needed = 0 WHERE public_key <> '';
