-- +goose Up
-- Set on a request whose decision was news to its requester. No read mark covers an earlier one, so it must not count as unread.
ALTER TABLE identity_requests ADD COLUMN announced INTEGER NOT NULL DEFAULT 0;
