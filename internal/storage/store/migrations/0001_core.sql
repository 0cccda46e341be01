-- +goose Up
-- Times are Unix seconds. A "digest" is the SHA-256 of a secret that signs in.

CREATE TABLE sites (
    id               INTEGER PRIMARY KEY,
    settings         TEXT NOT NULL,
    node_salt        TEXT NOT NULL,
    -- Keys decoy salts and challenges. It decrypts nothing.
    secret           BLOB NOT NULL,
    default_password TEXT NOT NULL,
    profile          TEXT NOT NULL,
    statuses         TEXT NOT NULL,
    languages        TEXT NOT NULL,
    last_report      INTEGER NOT NULL DEFAULT 0,
    -- Counts deletions that the database file may still hold traces of.
    unscrubbed       INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE logos (
    site_id INTEGER PRIMARY KEY REFERENCES sites ON DELETE CASCADE,
    image   BLOB NOT NULL
) STRICT;

CREATE TABLE users (
    site_id                INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    id                     TEXT NOT NULL,
    username               TEXT NOT NULL,
    username_key           TEXT NOT NULL,
    name                   TEXT NOT NULL,
    role                   TEXT NOT NULL,
    disabled               INTEGER NOT NULL,
    salt                   TEXT NOT NULL,
    kdf_log_n              INTEGER NOT NULL,
    auth_digest            BLOB NOT NULL,
    password_change_needed INTEGER NOT NULL,
    claim_by               INTEGER,
    public_key             TEXT NOT NULL,
    enc_private_key        TEXT NOT NULL,
    external_key           TEXT NOT NULL,
    mail                   TEXT NOT NULL,
    -- A second name to sign in with, folded like username_key, or empty.
    alias_key              TEXT NOT NULL,
    PRIMARY KEY (site_id, id),
    UNIQUE (site_id, username_key)
) STRICT;

CREATE TABLE questionnaire_versions (
    site_id  INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    version  TEXT NOT NULL,
    document TEXT NOT NULL,
    PRIMARY KEY (site_id, version)
) STRICT;

CREATE TABLE questionnaires (
    site_id  INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    id       TEXT NOT NULL,
    position INTEGER NOT NULL,
    version  TEXT NOT NULL,
    PRIMARY KEY (site_id, id),
    FOREIGN KEY (site_id, version) REFERENCES questionnaire_versions
) STRICT;

CREATE TABLE channels (
    site_id           INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    id                TEXT NOT NULL,
    position          INTEGER NOT NULL,
    name              TEXT NOT NULL,
    description       TEXT NOT NULL,
    disabled          INTEGER NOT NULL,
    choose_recipients INTEGER NOT NULL,
    access_days       INTEGER NOT NULL,
    questionnaire_id  TEXT NOT NULL,
    ask_identity      INTEGER NOT NULL,
    acknowledge_days  INTEGER NOT NULL,
    feedback_months   INTEGER NOT NULL,
    retention_days    INTEGER NOT NULL,
    strict_retention  INTEGER NOT NULL,
    PRIMARY KEY (site_id, id),
    FOREIGN KEY (site_id, questionnaire_id) REFERENCES questionnaires
) STRICT;

CREATE TABLE channel_members (
    site_id    INTEGER NOT NULL,
    channel_id TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    PRIMARY KEY (site_id, channel_id, user_id),
    FOREIGN KEY (site_id, channel_id) REFERENCES channels ON DELETE CASCADE,
    FOREIGN KEY (site_id, user_id) REFERENCES users ON DELETE CASCADE
) STRICT;

CREATE TABLE reports (
    site_id               INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    id                    TEXT NOT NULL,
    number                INTEGER NOT NULL,
    channel_id            TEXT NOT NULL,
    questionnaire_version TEXT NOT NULL,
    title_question        TEXT NOT NULL,
    created_at            INTEGER NOT NULL,
    wb_public_key         TEXT NOT NULL,
    wb_access_ends_at     INTEGER NOT NULL,
    last_sequence         INTEGER NOT NULL DEFAULT 0,
    entered_by            TEXT NOT NULL,
    status                TEXT NOT NULL,
    acknowledge_due_at    INTEGER,
    acknowledged_at       INTEGER,
    feedback_due_at       INTEGER,
    feedback_at           INTEGER,
    closed_at             INTEGER,
    expires_at            INTEGER,
    identity_guarded      INTEGER NOT NULL,
    -- Imported and not encrypted yet: its items hold plaintext JSON.
    legacy                INTEGER NOT NULL,
    former_number         TEXT NOT NULL,
    sealed_by             TEXT NOT NULL,
    PRIMARY KEY (site_id, id),
    FOREIGN KEY (site_id, channel_id) REFERENCES channels,
    FOREIGN KEY (site_id, questionnaire_version) REFERENCES questionnaire_versions
) STRICT;
CREATE INDEX reports_by_channel ON reports (site_id, channel_id);
CREATE INDEX reports_by_expiry ON reports (site_id, expires_at);

-- The row goes when the whistleblower's access ends.
CREATE TABLE receipts (
    site_id            INTEGER NOT NULL,
    report_id          TEXT NOT NULL,
    digest             BLOB NOT NULL,
    wb_enc_private_key TEXT NOT NULL,
    PRIMARY KEY (site_id, report_id),
    UNIQUE (site_id, digest),
    FOREIGN KEY (site_id, report_id) REFERENCES reports ON DELETE CASCADE
) STRICT;

CREATE TABLE report_recipients (
    site_id       INTEGER NOT NULL,
    report_id     TEXT NOT NULL,
    user_id       TEXT NOT NULL,
    -- A copy, so that one index gives an inbox page.
    report_number INTEGER NOT NULL,
    read_sequence INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (site_id, report_id, user_id),
    FOREIGN KEY (site_id, report_id) REFERENCES reports ON DELETE CASCADE,
    FOREIGN KEY (site_id, user_id) REFERENCES users
) STRICT;
CREATE INDEX inbox ON report_recipients (site_id, user_id, report_number);

-- Outlives the user and their key pair, so that signatures still verify.
CREATE TABLE authors (
    site_id     INTEGER NOT NULL,
    report_id   TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    user_id     TEXT NOT NULL,
    name        TEXT NOT NULL,
    public_key  TEXT NOT NULL,
    PRIMARY KEY (site_id, report_id, fingerprint),
    FOREIGN KEY (site_id, report_id) REFERENCES reports ON DELETE CASCADE
) STRICT;

CREATE TABLE items (
    site_id      INTEGER NOT NULL,
    report_id    TEXT NOT NULL,
    id           TEXT NOT NULL,
    sequence     INTEGER NOT NULL,
    kind         TEXT NOT NULL,
    created_at   INTEGER NOT NULL,
    -- Empty for the whistleblower.
    author_key   TEXT NOT NULL,
    -- Empty except for a message or a request for the identity.
    recipient_id TEXT NOT NULL,
    -- Empty except for a file.
    upload_id    TEXT NOT NULL,
    -- Empty except for an imported item that a recipient encrypted.
    sealed_by    TEXT NOT NULL,
    body         BLOB NOT NULL,
    PRIMARY KEY (site_id, report_id, id),
    FOREIGN KEY (site_id, report_id) REFERENCES reports ON DELETE CASCADE
) STRICT;

CREATE TABLE key_packets (
    site_id   INTEGER NOT NULL,
    report_id TEXT NOT NULL,
    item_id   TEXT NOT NULL,
    -- A user's id, or empty for the whistleblower.
    reader    TEXT NOT NULL,
    -- In a legacy report, one zero byte that only permits reading.
    packet    BLOB NOT NULL,
    PRIMARY KEY (site_id, report_id, item_id, reader),
    FOREIGN KEY (site_id, report_id, item_id) REFERENCES items ON DELETE CASCADE
) STRICT;

-- A request has the id of the item that holds its reason.
CREATE TABLE identity_requests (
    site_id    INTEGER NOT NULL,
    report_id  TEXT NOT NULL,
    id         TEXT NOT NULL,
    state      TEXT NOT NULL,
    decided_by TEXT NOT NULL,
    decided_at INTEGER,
    PRIMARY KEY (site_id, report_id, id),
    FOREIGN KEY (site_id, report_id, id) REFERENCES items ON DELETE CASCADE
) STRICT;

-- Outlives the user and their access: they may remember what they saw.
CREATE TABLE identity_disclosures (
    site_id   INTEGER NOT NULL,
    report_id TEXT NOT NULL,
    user_id   TEXT NOT NULL,
    name      TEXT NOT NULL,
    given_at  INTEGER NOT NULL,
    PRIMARY KEY (site_id, report_id, user_id),
    FOREIGN KEY (site_id, report_id) REFERENCES reports ON DELETE CASCADE
) STRICT;

-- The audit log. It names a report by number only, and outlives it.
CREATE TABLE events (
    id            INTEGER PRIMARY KEY,
    site_id       INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    at            INTEGER NOT NULL,
    actor_id      TEXT NOT NULL,
    actor         TEXT NOT NULL,
    action        TEXT NOT NULL,
    report_number INTEGER NOT NULL,
    subject       TEXT NOT NULL
) STRICT;
CREATE INDEX events_by_site ON events (site_id, id);
CREATE INDEX events_by_report ON events (site_id, report_number, id);

-- A "discarded" row stays until its segments have left the blob store.
CREATE TABLE uploads (
    site_id    INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    id         TEXT NOT NULL,
    state      TEXT NOT NULL CHECK (state IN ('open', 'attached', 'discarded')),
    touched_at INTEGER NOT NULL,
    PRIMARY KEY (site_id, id)
) STRICT;
CREATE INDEX uploads_by_state ON uploads (site_id, state, touched_at);

CREATE TABLE segments (
    site_id   INTEGER NOT NULL,
    upload_id TEXT NOT NULL,
    number    INTEGER NOT NULL,
    sha256    TEXT NOT NULL,
    PRIMARY KEY (site_id, upload_id, number),
    FOREIGN KEY (site_id, upload_id) REFERENCES uploads ON DELETE CASCADE
) STRICT;

CREATE TABLE sessions (
    site_id    INTEGER NOT NULL,
    digest     BLOB NOT NULL,
    user_id    TEXT,
    report_id  TEXT,
    created_at INTEGER NOT NULL,
    expires_at INTEGER NOT NULL,
    PRIMARY KEY (site_id, digest),
    FOREIGN KEY (site_id, user_id) REFERENCES users ON DELETE CASCADE,
    FOREIGN KEY (site_id, report_id) REFERENCES receipts ON DELETE CASCADE,
    CHECK ((user_id IS NULL) <> (report_id IS NULL))
) STRICT;
CREATE INDEX sessions_by_user ON sessions (site_id, user_id);
CREATE INDEX sessions_by_report ON sessions (site_id, report_id);

CREATE TABLE wrong_guesses (
    site_id      INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    -- A keyed hash: people type passwords into the username field.
    subject      BLOB NOT NULL,
    count        INTEGER NOT NULL,
    last_turn_ms INTEGER NOT NULL DEFAULT 0,
    expires_at   INTEGER NOT NULL,
    PRIMARY KEY (site_id, subject)
) STRICT;

CREATE TABLE spent_challenges (
    site_id    INTEGER NOT NULL REFERENCES sites ON DELETE CASCADE,
    challenge  TEXT NOT NULL,
    expires_at INTEGER NOT NULL,
    PRIMARY KEY (site_id, challenge)
) STRICT;
