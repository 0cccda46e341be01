package fetch

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"time"

	"letterlock/client"
	"letterlock/internal/printable"
	"letterlock/internal/questionnaire"
	"letterlock/protocol"
	"letterlock/wire"
)

// maxAnswersDepth is the browser's limit too.
const maxAnswersDepth = 8

// record is report.json, with the fields of a browser's export.
type record struct {
	Format         string               `json:"format"`
	Version        int                  `json:"version"`
	ID             protocol.ReportID    `json:"id"`
	Number         int64                `json:"number"`
	Title          string               `json:"title"`
	Channel        string               `json:"channel"`
	Status         string               `json:"status"`
	CreatedAt      time.Time            `json:"created_at"`
	AcknowledgedAt time.Time            `json:"acknowledged_at,omitzero"`
	FeedbackAt     time.Time            `json:"feedback_at,omitzero"`
	ClosedAt       time.Time            `json:"closed_at,omitzero"`
	EnteredBy      string               `json:"entered_by,omitempty"`
	Legacy         bool                 `json:"legacy,omitempty"`
	Recipients     []string             `json:"recipients"`
	Labels         []string             `json:"labels"`
	Answers        []questionnaire.Line `json:"answers"`
	AnswersProblem string               `json:"answers_problem,omitempty"`
	AnswersByID    map[string]any       `json:"answers_by_id,omitempty"`
	Comments       []textRecord         `json:"comments"`
	Messages       []textRecord         `json:"messages"`
	Notes          []textRecord         `json:"notes"`
	Files          []fileRecord         `json:"files"`

	labels      []textRecord
	hasIdentity bool
}

type origin struct {
	ID        protocol.ItemID `json:"id"`
	Author    string          `json:"author"`
	CreatedAt time.Time       `json:"created_at"`
	Problem   string          `json:"problem,omitempty"`
}

type textRecord struct {
	origin
	Text string `json:"text,omitempty"`
}

type fileRecord struct {
	origin
	Name string `json:"name"`
	Type string `json:"type"`
	Size int64  `json:"size"`
	Path string `json:"path,omitempty"`
}

func newRecord(report *client.Report, statuses wire.Statuses) *record {
	stored := report.Stored
	r := &record{
		Format: "letterlock-report", Version: 1, ID: stored.ID, Number: stored.Number, Channel: stored.ChannelName.String(),
		Status: string(stored.Status), CreatedAt: stored.CreatedAt, AcknowledgedAt: stored.AcknowledgedAt,
		FeedbackAt: stored.FeedbackAt, ClosedAt: stored.ClosedAt, EnteredBy: stored.EnteredBy, Legacy: stored.Legacy,
		Comments: texts(stored, report.Comments), Messages: texts(stored, report.Messages), Notes: texts(stored, report.Notes),
		Labels: []string{}, Files: files(stored, report.Files),
		labels: texts(stored, report.Labels), hasIdentity: !stored.Identity.GivenAt.IsZero(),
	}
	if i := slices.IndexFunc(statuses.Statuses, func(status wire.Status) bool { return status.ID == stored.Status }); i >= 0 {
		r.Status = statuses.Statuses[i].Name.String()
	}
	for _, recipient := range stored.Recipients {
		r.Recipients = append(r.Recipients, recipient.Name)
	}
	for _, label := range r.labels {
		if label.Problem == "" {
			r.Labels = append(r.Labels, label.Text)
		}
	}
	r.AnswersByID, r.AnswersProblem = report.Answers.Body, describeProblem(report.Answers.Err)
	if !isShallow(r.AnswersByID, maxAnswersDepth) {
		r.AnswersByID, r.AnswersProblem = nil, describeProblem(protocol.ErrDamaged)
	}
	r.Answers = questionnaire.Describe(stored.Questionnaire, r.AnswersByID)
	title, _ := r.AnswersByID[stored.TitleQuestion].(string)
	r.Title = printable.Line(title)
	return r
}

func isShallow(value any, depth int) bool {
	var inner []any
	switch value := value.(type) {
	case map[string]any:
		inner = slices.Collect(maps.Values(value))
	case []any:
		inner = value
	default:
		return true
	}
	return depth > 0 && !slices.ContainsFunc(inner, func(value any) bool { return !isShallow(value, depth-1) })
}

func describeProblem(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, protocol.ErrDamaged), client.HasCode(err, "not_found"):
		return "damaged"
	case errors.Is(err, protocol.ErrNotGenuine):
		return "not_genuine"
	}
	return printable.Line(err.Error())
}

func originOf[T any](report wire.Report, item client.Item[T]) origin {
	author := "Whistleblower"
	if item.AuthorKey != "" {
		author = "?"
		if i := slices.IndexFunc(report.Authors, func(a wire.Author) bool { return a.Fingerprint == item.AuthorKey }); i >= 0 {
			author = report.Authors[i].Name
		}
	}
	return origin{item.ID, author, item.CreatedAt, describeProblem(item.Err)}
}

func texts(report wire.Report, items []client.Item[string]) []textRecord {
	records := make([]textRecord, len(items))
	for i, item := range items {
		records[i] = textRecord{originOf(report, item), item.Body}
	}
	return records
}

func files(report wire.Report, items []client.Item[protocol.File]) []fileRecord {
	records, taken := make([]fileRecord, len(items)), names{}
	for i, item := range items {
		records[i] = fileRecord{origin: originOf(report, item), Name: item.Body.Name, Type: item.Body.Type, Size: item.Body.Size}
		if item.Err == nil {
			records[i].Path = path.Join(filesFolder, taken.claim(item.Body.Name))
		}
	}
	return records
}

type section struct {
	kind  string
	items []textRecord
}

func (r *record) conversation() []section {
	return []section{{"comment", r.Comments}, {"message", r.Messages}, {"note", r.Notes}}
}

// problems names every item that is missing from the record.
func (r *record) problems() (named []string) {
	add := func(what, problem string) {
		if problem != "" {
			named = append(named, what+": "+problem)
		}
	}
	add("the answers", r.AnswersProblem)
	for _, section := range append(r.conversation(), section{"label", r.labels}) {
		for _, item := range section.items {
			add(fmt.Sprint(section.kind, " ", item.ID), item.Problem)
		}
	}
	for _, file := range r.Files {
		add("file "+safeName(cmp.Or(file.Name, string(file.ID))), file.Problem)
	}
	return named
}
