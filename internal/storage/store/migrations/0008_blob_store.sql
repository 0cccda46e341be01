-- +goose Up
-- The first site has a row once a blob store outside the data directory bears its mark.
CREATE TABLE blob_store_marks (
    site_id INTEGER PRIMARY KEY REFERENCES sites ON DELETE CASCADE
) STRICT;
