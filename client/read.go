package client

import (
	"context"
	"errors"
	"net/url"

	"letterlock/protocol"
	"letterlock/wire"
)

// maxInboxPages stops a server from paging for ever.
const maxInboxPages = 100_000

// ErrNotAReader marks a whistleblower's own files, which only recipients can open.
var ErrNotAReader = errors.New("encrypted to others only")

// Doubt is why an item that opens and is signed may still not be what the server says. It counts as [protocol.ErrNotGenuine].
type Doubt string

// The doubts.
const (
	// ErrUnverifiedAuthor is for a key that the pinned site key never approved, or for a
	// whistleblower's key that did not sign the answers.
	ErrUnverifiedAuthor Doubt = "signed by a key that is not known to be its author's"
	// ErrQuestionsChanged and ErrChannelChanged are for the answers.
	ErrQuestionsChanged Doubt = "the questions are not the ones that were answered"
	ErrChannelChanged   Doubt = "the channel is not the one that the report was sent to"
)

func (d Doubt) Error() string { return string(d) }
func (Doubt) Unwrap() error   { return protocol.ErrNotGenuine }

// Item is an opened item. If Err is set, Body is empty; the rest of the report is unaffected.
type Item[T any] struct {
	wire.Item
	Body T
	Err  error

	session protocol.SessionKey
	// doubted is the body while Err is a [Doubt].
	doubted *T
}

// DespiteDoubt returns the item with its body and no error, if all that is wrong with it is a [Doubt].
// Show it only together with that doubt.
func (i Item[T]) DespiteDoubt() Item[T] {
	if i.doubted != nil {
		i.Body, i.Err, i.doubted = *i.doubted, nil, nil
	}
	return i
}

// doubt holds back the body of an item that has opened.
func (i *Item[T]) doubt(doubt Doubt) {
	if i.Err == nil {
		i.doubted, i.Body = new(i.Body), *new(T)
	}
	if i.doubted != nil {
		i.Err = errors.Join(i.Err, doubt)
	}
}

// Report is an opened report.
type Report struct {
	// Stored is the server's word. For a whistleblower who has a key, it never claims to be imported.
	Stored wire.Report
	// Sent is what the whistleblower signed beside the answers. It is nil if their client signed none.
	Sent     *protocol.Sent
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
	r, err := s.verifyReport(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := r.checkAuthors(ctx); err != nil {
		return nil, err
	}
	report := &Report{
		Stored:   r.stored,
		Sent:     r.sent,
		Answers:  open[map[string]any](r, protocol.KindAnswers, answersItem(r.stored)),
		Comments: openAll[string](r, protocol.KindComment),
		Messages: openAll[string](r, protocol.KindMessage),
		Files:    openAll[protocol.File](r, protocol.KindFile),
		Notes:    openAll[string](r, protocol.KindNote),
		Labels:   openAll[string](r, protocol.KindLabel),
	}
	if r.sent != nil && !r.stored.Questionnaire.Matches(*r.sent) {
		report.Answers.doubt(ErrQuestionsChanged)
	}
	if r.channelChanged() {
		report.Answers.doubt(ErrChannelChanged)
	}
	return report, nil
}

func openAll[T any](r *verifiedReport, kind protocol.Kind) []Item[T] {
	stored := *r.stored.Lists()[kind]
	items := make([]Item[T], len(stored))
	for i, item := range stored {
		items[i] = open[T](r, kind, item)
	}
	return items
}

// open decrypts and verifies an item. Call [verifiedReport.checkAuthors] first, or it doubts every author on the staff.
func open[T any](r *verifiedReport, kind protocol.Kind, stored wire.Item) Item[T] {
	if r.isPlaintext() {
		item := openPlaintext[T](kind, stored)
		// A server can pass any report off as imported, and a whistleblower has no colleague to ask.
		if r.session.isWhistleblower() && r.trust.isPinned() && stored.AuthorKey != "" {
			item.doubt(ErrUnverifiedAuthor)
		}
		return item
	}
	verified, isKnown, err := r.verifyItem(kind, stored)
	item := Item[T]{Item: stored, session: verified.Session}
	if err == nil {
		err = verified.Decode(&item.Body)
	}
	if err != nil {
		return Item[T]{Item: stored, Err: err}
	}
	if !isKnown {
		item.doubt(ErrUnverifiedAuthor)
	}
	return item
}

func reportPath(id protocol.ReportID) string { return "/reports/" + url.PathEscape(string(id)) }
