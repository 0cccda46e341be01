package mail

import (
	"math"
	"strings"
	"testing"
	"time"

	"letterlock/internal/storage/store"
)

func TestTheLongestDigestOfEachLanguageFitsThePadding(t *testing.T) {
	var notices []store.Notice
	for i, kind := range digestOrder {
		for n := range 2 * maxNumbersListed {
			notices = append(notices, store.Notice{Kind: kind, ReportNumber: math.MaxInt32 + int64(100*i+n)})
		}
	}
	files, _ := catalogues.ReadDir("words")
	for _, file := range files {
		text := wordsIn(strings.TrimSuffix(file.Name(), ".json")).digest(strings.Repeat("🔒", 200), notices)
		message, err := compose("a@example.org", "b@example.org", text, nil, time.Now())
		if err != nil || len(message) > paddedSize || strings.Contains(text, "{{") || strings.Count(text, "\n\n") != len(digestOrder)+1 || strings.Contains(text, "\n\n\n") {
			t.Errorf("%s: %d bytes, %v:\n%s", file.Name(), len(message), err, text)
		}
	}
}
