package main

import (
	"encoding/json"
	"slices"
	"strings"

	"letterlock/client"
	"letterlock/protocol"
)

// pastFreeSegments is a size of which the last segments need a proof, at the tests' low rate.
const pastFreeSegments = 12 << 20

// carryOn adds to an old report, sends a new one and deletes another. On an imported site it encrypts what is left.
func (s *site) carryOn() {
	editor := s.signIn("editor")
	before := view{}
	before.addInbox(editor, s.LastEvent)
	s.Written = s.foundIn(before, s.Spare)

	whistleblower := must(s.client().SignInByReceipt(ctx, s.Receipts[0]))
	if whistleblower.Key == nil {
		check(editor.SealLegacy(ctx, whistleblower.ReportID))
	} else {
		s.converse(whistleblower, editor, "later")
		s.submit(client.Draft{
			Answers: map[string]any{"summary": s.text("A later report")}, Files: []client.Attachment{s.file("later.bin", severalSegments)},
		})
	}
	send(editor, "DELETE "+reportPath(s.Spare), nil)

	after := view{}
	after.addInbox(editor, s.LastEvent)
	s.mustBeWhole(after)
	if _, kept := after[reportPath(s.Spare)]; kept {
		panic("a deleted report is still there")
	}
}

// foundIn returns what was written and is in the view, outside one report.
func (s *site) foundIn(v view, except protocol.ReportID) []string {
	delete(v, reportPath(except))
	seen := string(must(json.Marshal(v)))
	return slices.DeleteFunc(s.Written, func(text string) bool { return !strings.Contains(seen, text) })
}

// hurry is short because each proof of work is harder than the last.
func (s *site) hurry() {
	s.Written = nil
	editor := s.signIn("editor")
	whistleblower := s.submit(client.Draft{
		Answers: map[string]any{"summary": s.text("Sent to a busy site")},
		Files:   []client.Attachment{s.file("first", 10), s.file("second", 10), s.file("third", pastFreeSegments)},
	})
	id := whistleblower.ReportID
	check(whistleblower.AddFile(ctx, id, s.file("fourth", 10)))
	check(whistleblower.Comment(ctx, id, s.text("A short comment")))
	check(whistleblower.Comment(ctx, id, s.text(strings.Repeat("A long comment. ", 10_000))))
	for range 2 {
		must(whistleblower.Report(ctx, id))
	}
	s.signIn("editor")
	must(s.client().SignInByReceipt(ctx, s.Receipts[0]))
	s.mustBeWhole(readReport(editor, id))
}
