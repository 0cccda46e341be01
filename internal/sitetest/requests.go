package sitetest

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"letterlock/client"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// Marker is a text to search for where it must not appear.
const Marker = "zqxmarker"

// Raw sends a body as it is, and requires a problem document in reply.
func (w *Fixture) Raw(method, path string, header http.Header, body string) *wire.Problem {
	request := Must(http.NewRequestWithContext(w.Ctx, method, w.HTTP.URL+"/api/v1"+path, strings.NewReader(body)))
	request.Header = header
	response, err := w.HTTP.Client().Do(request)
	Check(err)
	defer response.Body.Close()
	var problem wire.Problem
	decoder := json.NewDecoder(response.Body)
	decoder.DisallowUnknownFields()
	Check(decoder.Decode(&problem))
	w.Equal(response.Header.Get("Content-Type"), "application/problem+json")
	w.Equal(problem.Status, response.StatusCode)
	w.Equal(strings.Contains(fmt.Sprintf("%#v", problem), Marker), false)
	return &problem
}

// Rows counts everything that a report consists of.
func (w *Fixture) Rows() (count int) {
	for _, table := range []string{"reports", "receipts", "report_recipients", "items", "key_packets", "authors"} {
		count += w.Count(table)
	}
	return count
}

// AsAdmin makes one request as the admin.
func (w *Fixture) AsAdmin(route string, body any) error {
	return w.As("admin").Call(w.Ctx, route, body, nil)
}

// InboxSize counts the first recipient's reports.
func (w *Fixture) InboxSize() int {
	w.Sweep()
	return len(Must(w.As("first").Inbox(w.Ctx)))
}

// Read has the first recipient mark a report as read.
func (w *Fixture) Read(report SentReport) {
	Check(w.As("first").Call(w.Ctx, "PUT "+report.Path+"/read", wire.ReadMark{Sequence: 1000}, nil))
}

// Actions lists what a page of the audit log records.
func Actions(events wire.Events) string {
	var all []string
	for _, event := range slices.Backward(events.Events) {
		all = append(all, strings.TrimSpace(event.Action+" "+event.Subject))
	}
	return strings.Join(all, ", ")
}

// SetClockOff makes the clock wrong by so much, or right with zero. No time passes.
func (w *Fixture) SetClockOff(by time.Duration) {
	w.wrongBy.Store(int64(by))
	clear(w.Sessions)
}

// PostWithProof sends a request as a client that solves nothing by itself would.
func (w *Fixture) PostWithProof(path string, body any, proof string) (problem wire.Problem) {
	request := Must(http.NewRequestWithContext(w.Ctx, http.MethodPost, w.HTTP.URL+"/api/v1"+path, bytes.NewReader(Must(json.Marshal(body)))))
	request.Header.Set(wire.ProofHeader, proof)
	response, err := w.HTTP.Client().Do(request)
	Check(err)
	defer response.Body.Close()
	Check(json.NewDecoder(response.Body).Decode(&problem))
	return problem
}

// Solve returns the proof of work that a refusal asks for.
func (w *Fixture) Solve(problem wire.Problem) string {
	return Must(protocol.SolveProof(w.Ctx, problem.Challenge, problem.Difficulty))
}

// AnotherLike copies a report under a new id and receipt.
func AnotherLike(report wire.NewReport) wire.NewReport {
	report.ID, report.ReceiptHash = protocol.NewID[protocol.ReportID](), strings.Repeat(protocol.NewID[string](), 4)
	return report
}

// Put uploads one segment.
func (w *Fixture) Put(upload wire.Upload, number int, segment []byte) error {
	return w.Call(w.Ctx, fmt.Sprintf("PUT /uploads/%s/segments/%d", upload.ID, number), segment, nil)
}

// BodyOfSize keeps an item's key packets, and gives it an encrypted body of exactly size bytes.
func BodyOfSize(item wire.NewItem, size int, readers ...*client.Session) wire.NewItem {
	var keys []*protocol.PublicKey
	for _, reader := range readers {
		keys = append(keys, reader.Key.Public())
	}
	body := append(binary.BigEndian.AppendUint32([]byte{0xc0 | 18, 255}, uint32(size-6)), 1)
	keyPackets := Must(Must(protocol.ParseMessage(item.EncBody)).KeyPackets(keys))
	item.EncBody = protocol.Join(slices.Concat(keyPackets...), append(body, make([]byte, size-len(body))...))
	return item
}

// Request prepares a request, to be made later.
func (w *Fixture) Request(as *client.Session, route string, body any) func() error {
	return func() error { return as.Call(w.Ctx, route, body, nil) }
}

// ResetRequest prepares the admin's reset of a user.
func (w *Fixture) ResetRequest(username string) func() error {
	return w.Request(w.As("admin"), "POST "+w.UserPath(username)+"/reset", nil)
}

// Fails fails the test unless err names the reason.
func (w *Fixture) Fails(err error, reason string) {
	w.T.Helper()
	if !strings.Contains(fmt.Sprint(err), reason) {
		w.T.Errorf("got %v, want %q", err, reason)
	}
}
