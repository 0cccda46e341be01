-- +goose Up

-- What a recipient's items add up to, so that an inbox is listed without reading them.
ALTER TABLE report_recipients ADD COLUMN active_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE report_recipients ADD COLUMN last_sequence INTEGER NOT NULL DEFAULT 0;
ALTER TABLE report_recipients ADD COLUMN last_from_others INTEGER NOT NULL DEFAULT 0;
ALTER TABLE report_recipients ADD COLUMN size INTEGER NOT NULL DEFAULT 0;

UPDATE report_recipients SET (active_at, last_sequence, last_from_others, size) = (
    SELECT coalesce(max(i.created_at), 0), coalesce(max(i.sequence), 0),
        coalesce(max(i.sequence) FILTER (WHERE coalesce(a.user_id, '') <> k.reader), 0),
        coalesce(sum(length(i.body)), 0)
    FROM items i JOIN key_packets k ON k.site_id = i.site_id AND k.report_id = i.report_id AND k.item_id = i.id
    LEFT JOIN authors a ON a.site_id = i.site_id AND a.report_id = i.report_id AND a.fingerprint = i.author_key
    WHERE i.site_id = report_recipients.site_id AND i.report_id = report_recipients.report_id
        AND k.reader = report_recipients.user_id AND i.kind NOT IN ('label', 'identity', 'identity_request'));

CREATE INDEX inbox_by_activity ON report_recipients (site_id, user_id, active_at, report_number);
CREATE INDEX labels ON items (site_id, report_id, id, sequence) WHERE kind = 'label';

-- The key of a recipient's entries, as an item that only they can open.
CREATE TABLE inbox_keys (
    site_id INTEGER NOT NULL,
    user_id TEXT NOT NULL,
    enc_key TEXT NOT NULL,
    PRIMARY KEY (site_id, user_id),
    FOREIGN KEY (site_id, user_id) REFERENCES users ON DELETE CASCADE
) STRICT;

-- What a recipient's client has made of a report, encrypted: its title and labels, and its text for searching.
CREATE TABLE inbox_entries (
    site_id   INTEGER NOT NULL,
    user_id   TEXT NOT NULL,
    report_id TEXT NOT NULL,
    enc_head  BLOB NOT NULL,
    enc_text  BLOB,
    PRIMARY KEY (site_id, user_id, report_id),
    FOREIGN KEY (site_id, user_id) REFERENCES inbox_keys ON DELETE CASCADE,
    FOREIGN KEY (site_id, report_id, user_id) REFERENCES report_recipients ON DELETE CASCADE
) STRICT;
