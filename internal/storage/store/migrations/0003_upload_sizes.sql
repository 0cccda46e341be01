-- +goose Up
-- What an open upload holds so far. It is not kept up once the upload is attached.
ALTER TABLE uploads ADD COLUMN bytes INTEGER NOT NULL DEFAULT 0;
