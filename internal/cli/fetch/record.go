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
	Imported       bool                 `json:"imported,omitempty"`
	Recipients     []string             `json:"recipients"`
	AddedLater     []string             `json:"recipients_added_later,omitempty"`
	Labels         []string             `json:"labels"`
	Answers        []questionnaire.Line `json:"answers"`
	AnswersProblem string               `json:"answers_problem,omitempty"`
	AnswersDoubts  []string             `json:"answers_doubts,omitempty"`
	AnswersByID    map[string]any       `json:"answers_by_id,omitempty"`
	Comments       []textRecord         `json:"comments"`
	Messages       []textRecord         `json:"messages"`
	Notes          []textRecord         `json:"notes"`
	Files          []fileRecord         `json:"files"`

	labels          []textRecord
	hasIdentity     bool
	answersWarnings []string
}

// doubts have the names that a browser's export gives them.
var doubts = []struct {
	name, about string
	err         client.Doubt
}{
	{"unverified_author", "the answers: ", client.ErrUnverifiedAuthor},
	{"questions_changed", "", client.ErrQuestionsChanged},
	{"channel_changed", "", client.ErrChannelChanged},
}

type origin struct {
	ID        protocol.ItemID `json:"id"`
	Author    string          `json:"author"`
	CreatedAt time.Time       `json:"created_at"`
	Problem   string          `json:"problem,omitempty"`
	// Unverified means that the key that signed it is not known to be Author's.
	Unverified bool `json:"unverified,omitempty"`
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
		Imported: stored.Legacy || stored.SealedBy != "",
		Comments: texts(stored, report.Comments), Messages: texts(stored, report.Messages), Notes: texts(stored, report.Notes),
		Labels: []string{}, Files: files(stored, report.Files),
		labels: texts(stored, report.Labels), hasIdentity: !stored.Identity.GivenAt.IsZero(),
	}
	if i := slices.IndexFunc(statuses.Statuses, func(status wire.Status) bool { return status.ID == stored.Status }); i >= 0 {
		r.Status = statuses.Statuses[i].Name.String()
	}
	for _, recipient := range stored.Recipients {
		r.Recipients = append(r.Recipients, recipient.Name)
		if report.Sent != nil && !slices.Contains(report.Sent.RecipientIDs, string(recipient.ID)) {
			r.AddedLater = append(r.AddedLater, recipient.Name)
		}
	}
	for _, label := range r.labels {
		if label.Unverified {
			r.Labels = append(r.Labels, "Unverified: "+label.Text)
		} else if label.Problem == "" {
			r.Labels = append(r.Labels, label.Text)
		}
	}
	for _, doubt := range doubts {
		if errors.Is(report.Answers.Err, doubt.err) {
			r.AnswersDoubts, r.answersWarnings = append(r.AnswersDoubts, doubt.name), append(r.answersWarnings, doubt.about+doubt.err.Error())
		}
	}
	if errors.Is(report.Answers.Err, client.ErrQuestionsChanged) {
		// The answers then stand under their ids.
		stored.Questionnaire = wire.Questionnaire{}
	}
	answers := report.Answers.DespiteDoubt()
	r.AnswersByID, r.AnswersProblem = answers.Body, describeProblem(answers.Err)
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
	unverified := errors.Is(item.Err, client.ErrUnverifiedAuthor)
	if unverified {
		author = "Unverified, said to be " + author
	}
	return origin{item.ID, author, item.CreatedAt, describeProblem(item.DespiteDoubt().Err), unverified}
}

func texts(report wire.Report, items []client.Item[string]) []textRecord {
	records := make([]textRecord, len(items))
	for i, item := range items {
		records[i] = textRecord{originOf(report, item), item.DespiteDoubt().Body}
	}
	return records
}

func files(report wire.Report, items []client.Item[protocol.File]) []fileRecord {
	records, taken := make([]fileRecord, len(items)), names{}
	for i, item := range items {
		from := originOf(report, item)
		item = item.DespiteDoubt()
		records[i] = fileRecord{origin: from, Name: item.Body.Name, Type: item.Body.Type, Size: item.Body.Size}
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

// eachItem visits the origin of every item but the answers, under a name for messages.
func (r *record) eachItem(visit func(what string, item origin)) {
	for _, section := range append(r.conversation(), section{"label", r.labels}) {
		for _, item := range section.items {
			visit(fmt.Sprint(section.kind, " ", item.ID), item.origin)
		}
	}
	for _, file := range r.Files {
		visit("file "+safeName(cmp.Or(file.Name, string(file.ID))), file.origin)
	}
}

// problems names every item that is missing from the record.
func (r *record) problems() (named []string) {
	if r.AnswersProblem != "" {
		named = append(named, "the answers: "+r.AnswersProblem)
	}
	r.eachItem(func(what string, item origin) {
		if item.Problem != "" {
			named = append(named, what+": "+item.Problem)
		}
	})
	return named
}

// doubts names every item that is in the record, but may not be what the server says.
func (r *record) doubts() []string {
	named := slices.Clone(r.answersWarnings)
	r.eachItem(func(what string, item origin) {
		if item.Unverified {
			named = append(named, what+": "+client.ErrUnverifiedAuthor.Error())
		}
	})
	return named
}
