-- +goose Up
-- The steps of the first start that an admin has completed, as JSON.
ALTER TABLE sites ADD COLUMN setup_done TEXT NOT NULL DEFAULT '[]';
