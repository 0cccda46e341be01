-- +goose Up
-- The first site has a row, for all sites, once a server has run.
CREATE TABLE counted_time (
    site_id      INTEGER PRIMARY KEY REFERENCES sites ON DELETE CASCADE,
    -- The last time that was believed, plus how long servers have run since.
    counted_at   INTEGER NOT NULL,
    -- How far a server's clock was ahead of that, or behind it if negative.
    gap_seconds  INTEGER NOT NULL,
    -- How much longer a server must run with that clock before it is believed.
    wait_seconds INTEGER NOT NULL
) STRICT;

-- The audit log tells when an existing database was last known to be in use.
INSERT INTO counted_time (site_id, counted_at, gap_seconds, wait_seconds)
SELECT sites.id, events.at, 0, 0 FROM sites, events WHERE sites.id = 1 AND events.id = (SELECT max(id) FROM events);
