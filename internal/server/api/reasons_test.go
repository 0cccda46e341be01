package api_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"letterlock/internal/sitetest"
)

func TestABrokenLimitIsNamedApartFromItsEnglish(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	for _, test := range []struct{ body, want string }{
		{`{"username":""}`, "invalid short_text map[count:1]"},
		{`{"username":"` + strings.Repeat("a", 255) + `"}`, "invalid long_text map[count:254]"},
		{`{"username":7}`, "invalid  map[]"},
	} {
		problem := w.Raw(http.MethodPost, "/auth/salt", http.Header{}, test.body)
		w.Equal(fmt.Sprintf("%s %s %v", problem.Code, problem.Reason, problem.Values), test.want)
	}
}
