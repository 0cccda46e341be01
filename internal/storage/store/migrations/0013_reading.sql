-- +goose Up
-- How far the whistleblower has read: the sequence of an item, and a number of disclosures of their identity.
-- No time is kept, and recipients are told neither.
ALTER TABLE receipts ADD COLUMN read_sequence INTEGER NOT NULL DEFAULT 0;
ALTER TABLE receipts ADD COLUMN read_disclosures INTEGER NOT NULL DEFAULT 0;

-- Set on a whistleblower's message whose recipient lost their access before reading it.
ALTER TABLE items ADD COLUMN undelivered INTEGER NOT NULL DEFAULT 0;
