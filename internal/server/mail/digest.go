package mail

import (
	"embed"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"letterlock/internal/storage/store"
)

const maxNumbersListed = 20

// catalogues has one for each language of the staff pages. A kind of notice is the key of its sentence.
//
//go:embed words/*.json
var catalogues embed.FS

var digestOrder = []store.NoticeKind{
	store.NoticeTest, store.NoticeReset, store.NoticeListExpired, store.NoticeListExpiry,
	store.NoticeReport, store.NoticeReply, store.NoticeAcknowledge,
	store.NoticeFeedback, store.NoticeExpiry, store.NoticeIdentityRequest, store.NoticeDecision,
}

type words map[string]string

// wordsIn falls back on English for whatever a language lacks.
func wordsIn(language string) (w words) {
	for _, tag := range []string{"en", language} {
		if catalogue, err := catalogues.ReadFile("words/" + tag + ".json"); err == nil {
			_ = json.Unmarshal(catalogue, &w)
		}
	}
	return w
}

// digest words notices that are sorted by report number. Its order is fixed, and so tells nothing of what came first.
func (w words) digest(siteName string, notices []store.Notice) string {
	numbers := map[store.NoticeKind][]string{}
	isNew := map[int64]bool{}
	for _, n := range notices {
		isNew[n.ReportNumber] = isNew[n.ReportNumber] || n.Kind == store.NoticeReport
	}
	for _, n := range notices {
		// A report's own files would otherwise show as additions.
		if n.Kind != store.NoticeReply || !isNew[n.ReportNumber] {
			numbers[n.Kind] = append(numbers[n.Kind], strconv.FormatInt(n.ReportNumber, 10))
		}
	}
	paragraphs := []string{siteName}
	for _, kind := range digestOrder {
		if listed := slices.Compact(numbers[kind]); len(listed) > 0 {
			paragraphs = append(paragraphs, strings.ReplaceAll(w[string(kind)], "{{reports}}", w.nameReports(listed)))
		}
	}
	return strings.Join(append(paragraphs, w["closing"]), "\n\n") + "\n"
}

func (w words) nameReports(numbers []string) string {
	key, shown := "numbers_other", min(len(numbers), maxNumbersListed)
	if len(numbers) == 1 {
		key = "numbers_one"
	} else if len(numbers) > shown {
		key = "more"
	}
	return strings.NewReplacer("{{numbers}}", strings.Join(numbers[:shown], ", "), "{{others}}", strconv.Itoa(len(numbers)-shown)).Replace(w[key])
}
