package client

import (
	"context"
	"errors"
	"net/url"
	"slices"

	"letterlock/protocol"
	"letterlock/wire"
)

// maxInboxPages stops a server from paging for ever.
const maxInboxPages = 100_000

// ErrNotAReader marks a whistleblower's own files, which only recipients can open.
var ErrNotAReader = errors.New("encrypted to others only")

// Item is an opened item. If Err is set, Body is empty; the rest of the report is unaffected.
type Item[T any] struct {
	wire.Item
	Body T
	Err  error

	session protocol.SessionKey
}

// Report is an opened report.
type Report struct {
	// Stored is the report as the server sent it.
	Stored   wire.Report
	Answers  Item[map[string]any]
	Comments []Item[string]
	Messages []Item[string]
	Files    []Item[protocol.File]
	Notes    []Item[string]
	Labels   []Item[string]
}

// Inbox lists all of a recipient's reports, newest first.
func (s *Session) Inbox(ctx context.Context) ([]wire.Summary, error) {
	var all []wire.Summary
	cursor := ""
	for range maxInboxPages {
		var page wire.Inbox
		if err := s.Call(ctx, "GET /reports?cursor="+url.QueryEscape(cursor), nil, &page); err != nil {
			return nil, err
		}
		all = append(all, page.Reports...)
		if cursor = page.Next; cursor == "" {
			return all, nil
		}
	}
	return nil, errors.New("the inbox does not end")
}

// Report fetches a report and opens its items.
func (s *Session) Report(ctx context.Context, id protocol.ReportID) (*Report, error) {
	stored, err := s.fetch(ctx, id)
	if err != nil {
		return nil, err
	}
	return &Report{
		Stored:   stored,
		Answers:  open[map[string]any](s, stored, protocol.KindAnswers, answersItem(stored)),
		Comments: openAll[string](s, stored, protocol.KindComment, stored.Comments),
		Messages: openAll[string](s, stored, protocol.KindMessage, stored.Messages),
		Files:    openAll[protocol.File](s, stored, protocol.KindFile, stored.Files),
		Notes:    openAll[string](s, stored, protocol.KindNote, stored.Notes),
		Labels:   openAll[string](s, stored, protocol.KindLabel, stored.Labels),
	}, nil
}

func answersItem(report wire.Report) wire.Item {
	return wire.Item{
		ID: protocol.ItemID(report.ID), CreatedAt: report.CreatedAt, EncBody: report.EncAnswers,
		LegacyBody: report.LegacyAnswers, SealedBy: report.SealedBy, ReaderIDs: report.RecipientIDs,
	}
}

func (s *Session) fetch(ctx context.Context, id protocol.ReportID) (wire.Report, error) {
	var stored wire.Report
	err := s.Call(ctx, "GET "+reportPath(id), nil, &stored)
	// Items are checked against the report that was asked for, whatever the reply claims to be.
	stored.ID = id
	return stored, err
}

func openAll[T any](s *Session, report wire.Report, kind protocol.Kind, stored []wire.Item) []Item[T] {
	items := make([]Item[T], len(stored))
	for i, item := range stored {
		items[i] = open[T](s, report, kind, item)
	}
	return items
}

func open[T any](s *Session, report wire.Report, kind protocol.Kind, stored wire.Item) Item[T] {
	if report.Legacy && stored.LegacyBody != nil {
		return openLegacy[T](kind, stored)
	}
	if stored.EncBody == "" || s.Key == nil {
		return Item[T]{Item: stored, Err: ErrNotAReader}
	}
	author, err := s.authorKey(report, s.signer(stored))
	if err != nil {
		return Item[T]{Item: stored, Err: protocol.ErrNotGenuine}
	}
	item := Item[T]{Item: stored}
	place := protocol.Place{Kind: kind, ReportID: report.ID, ID: stored.ID}
	if item.session, err = s.Key.Open(stored.EncBody, place, author, &item.Body); err != nil {
		return Item[T]{Item: stored, Err: err}
	}
	return item
}

// signer allows for imported items only among staff: a whistleblower never has a key to those.
func (s *Session) signer(item wire.Item) protocol.Fingerprint {
	if item.SealedBy != "" && !s.isWhistleblower() {
		return item.SealedBy
	}
	return item.AuthorKey
}

func (s *Session) authorKey(report wire.Report, fingerprint protocol.Fingerprint) (*protocol.PublicKey, error) {
	if fingerprint == "" {
		return s.whistleblowerKey(report)
	}
	i := slices.IndexFunc(report.Authors, func(author wire.Author) bool { return author.Fingerprint == fingerprint })
	if i < 0 {
		return nil, protocol.ErrNotGenuine
	}
	return protocol.ParsePublicKey(report.Authors[i].PublicKey)
}

// whistleblowerKey does not take the server's word for the session's own key.
func (s *Session) whistleblowerKey(report wire.Report) (*protocol.PublicKey, error) {
	if s.isWhistleblower() {
		return s.Key.Public(), nil
	}
	return protocol.ParsePublicKey(report.WBPublicKey)
}

func reportPath(id protocol.ReportID) string { return "/reports/" + url.PathEscape(string(id)) }
