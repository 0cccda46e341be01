package api

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"strconv"

	"github.com/danielgtaylor/huma/v2"

	"letterlock/internal/throttle/budget"
	"letterlock/wire"
)

const jsonType = "application/json"

// bufferReplies lets a handler finish, and its memory go, before its reply crosses a slow link.
func bufferReplies(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ticket := budget.Of(r.Context())
		reply := &bufferedReply{ResponseWriter: w, body: ticket.NewBuffer()}
		defer reply.body.Close()
		next.ServeHTTP(reply, r)
		ticket.Release()
		if reply.cut {
			// This is no fault of the server, so it is neither logged nor counted.
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		if size := reply.body.Size(); size > 0 {
			setLength(w.Header(), int(size))
		}
		w.WriteHeader(cmp.Or(reply.status, http.StatusOK))
		_, _ = io.Copy(w, reply.body.Reader())
	})
}

type bufferedReply struct {
	http.ResponseWriter
	status int
	body   *budget.Buffer
	// cut means that the budget has ended the request, and that body is not whole.
	cut bool
}

func (b *bufferedReply) WriteHeader(status int) { b.status = cmp.Or(b.status, status) }

// Write returns no error, since huma would panic at one.
func (b *bufferedReply) Write(p []byte) (int, error) {
	if !b.cut {
		_, err := b.body.Write(p)
		b.cut = err != nil
	}
	return len(p), nil
}

// countedReply is for a reply that is in memory already, which a visitor who does not read would keep there.
type countedReply struct {
	http.ResponseWriter
	ticket *budget.Ticket
}

func (c countedReply) Write(p []byte) (int, error) {
	if err := c.ticket.Hold(int64(len(p))); err != nil {
		return 0, err
	}
	return c.ResponseWriter.Write(p)
}

func setLength(header http.Header, length int) {
	header["Content-Length"] = []string{strconv.Itoa(length)}
}

// jsonFormat writes a report an item at a time. encoding/json would first make all of it in memory, twice over as its buffer grows.
var jsonFormat = huma.Format{
	Unmarshal: json.Unmarshal,
	Marshal: func(w io.Writer, value any) error {
		if report, ok := value.(wire.Report); ok {
			return writeReport(w, report)
		}
		return huma.DefaultJSONFormat.Marshal(w, value)
	},
}

func writeReport(w io.Writer, report wire.Report) error {
	var start bytes.Buffer
	err := huma.DefaultJSONFormat.Marshal(&start, struct {
		wire.Report
		// These hide the report's own fields of the same names.
		NoComments any `json:"comments,omitempty"`
		NoMessages any `json:"messages,omitempty"`
		NoFiles    any `json:"files,omitempty"`
		NoNotes    any `json:"notes,omitempty"`
	}{Report: report})
	if err != nil {
		return err
	}
	// A bufferedReply returns no errors.
	_, _ = w.Write(bytes.TrimSuffix(start.Bytes(), []byte("}\n")))
	lists := [][]wire.Item{report.Comments, report.Messages, report.Files, report.Notes}
	for i, name := range []string{"comments", "messages", "files", "notes"} {
		_, _ = io.WriteString(w, `,"`+name+`":[`)
		for n, item := range lists[i] {
			if n > 0 {
				_, _ = io.WriteString(w, ",")
			}
			if err := huma.DefaultJSONFormat.Marshal(w, item); err != nil {
				return err
			}
		}
		_, _ = io.WriteString(w, "]")
	}
	_, err = io.WriteString(w, "}\n")
	return err
}
