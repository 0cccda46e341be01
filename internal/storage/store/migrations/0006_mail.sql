-- +goose Up
-- The first site has a row while the server has a relay. Without it, no site queues anything.
CREATE TABLE mail_schedule (
    site_id      INTEGER PRIMARY KEY REFERENCES sites ON DELETE CASCADE,
    slot_seconds INTEGER NOT NULL
) STRICT;

-- A notice holds the slot in which it goes out, and not the time of its cause.
CREATE TABLE mail_notices (
    site_id       INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    user_id       TEXT NOT NULL,
    kind          TEXT NOT NULL,
    -- Zero for a notice about no report.
    report_number INTEGER NOT NULL,
    slot          INTEGER NOT NULL,
    PRIMARY KEY (site_id, user_id, kind, report_number, slot),
    FOREIGN KEY (site_id, user_id) REFERENCES users ON DELETE CASCADE
) STRICT;
CREATE INDEX notices_by_slot ON mail_notices (slot);

-- The dates of which a report's recipients have been reminded.
CREATE TABLE mail_reminders (
    site_id   INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    report_id TEXT NOT NULL,
    kind      TEXT NOT NULL,
    due_at    INTEGER NOT NULL,
    PRIMARY KEY (site_id, report_id, kind, due_at),
    FOREIGN KEY (site_id, report_id) REFERENCES reports ON DELETE CASCADE
) STRICT;

-- A user's choices, and how delivery to them is going.
CREATE TABLE mailboxes (
    site_id       INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    user_id       TEXT NOT NULL,
    muted         INTEGER NOT NULL,
    encrypt       INTEGER NOT NULL,
    -- The external key that a reset removed, until the notice of that reset has gone.
    former_key    TEXT NOT NULL,
    claimed_until INTEGER,
    attempts      INTEGER NOT NULL,
    retry_at      INTEGER,
    failure       TEXT NOT NULL,
    smtp_status   INTEGER NOT NULL,
    given_up      INTEGER NOT NULL,
    tested_at     INTEGER,
    PRIMARY KEY (site_id, user_id),
    FOREIGN KEY (site_id, user_id) REFERENCES users ON DELETE CASCADE
) STRICT;
