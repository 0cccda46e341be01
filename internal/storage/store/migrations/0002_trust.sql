-- +goose Up
ALTER TABLE sites ADD COLUMN require_totp INTEGER NOT NULL DEFAULT 0;

CREATE TABLE signed_lists (
    site_id   INTEGER PRIMARY KEY REFERENCES sites ON DELETE CASCADE,
    site_key  TEXT NOT NULL,
    document  TEXT NOT NULL,
    signature TEXT NOT NULL
) STRICT;

-- The list's channels again, so that the server offers only what clients will accept.
CREATE TABLE signed_members (
    site_id    INTEGER NOT NULL,
    channel_id TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    PRIMARY KEY (site_id, channel_id, user_id),
    FOREIGN KEY (site_id, channel_id) REFERENCES channels ON DELETE CASCADE,
    FOREIGN KEY (site_id, user_id) REFERENCES users ON DELETE CASCADE
) STRICT;

-- The name under which the user's key is on the signed list. Empty if it is not.
ALTER TABLE users ADD COLUMN signed_name TEXT NOT NULL DEFAULT '';

-- What a user may add to their key and password. A reset deletes the row.
CREATE TABLE user_secrets (
    site_id             INTEGER NOT NULL,
    user_id             TEXT NOT NULL,
    enc_own_data        TEXT NOT NULL,
    enc_site_key        TEXT NOT NULL,
    recovery_digest     BLOB,
    recovery_locked_key TEXT NOT NULL,
    next_public_key     TEXT NOT NULL,
    enc_next_key        TEXT NOT NULL,
    next_key_signed     INTEGER NOT NULL,
    totp_secret         TEXT NOT NULL,
    totp_confirmed      INTEGER NOT NULL,
    totp_last_step      INTEGER NOT NULL,
    PRIMARY KEY (site_id, user_id),
    FOREIGN KEY (site_id, user_id) REFERENCES users ON DELETE CASCADE
) STRICT;

-- Waits here until all of a user's key packets can change at once.
CREATE TABLE next_key_packets (
    site_id   INTEGER NOT NULL,
    report_id TEXT NOT NULL,
    item_id   TEXT NOT NULL,
    reader    TEXT NOT NULL,
    packet    BLOB NOT NULL,
    PRIMARY KEY (site_id, report_id, item_id, reader),
    FOREIGN KEY (site_id, report_id, item_id, reader) REFERENCES key_packets ON DELETE CASCADE
) STRICT;

-- An ended sign-in stays for a while, so that its page is told not to renew it.
ALTER TABLE sessions ADD COLUMN ended INTEGER NOT NULL DEFAULT 0;
