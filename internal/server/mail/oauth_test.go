package mail

import (
	"crypto/x509"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestARefusalOfATokenIsNamedWithoutItsWords(t *testing.T) {
	const secret = "hunter2"
	for _, test := range []struct {
		status     int
		body, want string
	}{
		{401, `{"error":"invalid_client","error_description":"AADSTS7000222: hunter2 is expired"}`, "401 invalid_client AADSTS7000222: the client secret has expired"},
		{400, `{"error":"hunter2","error_description":"hunter2"}`, "400"},
		{502, `<h1>hunter2</h1>`, "502"},
		// Followed, this redirect would lead to itself.
		{307, ``, "307"},
	} {
		endpoint := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(test.status)
			fmt.Fprint(w, test.body)
		}))
		roots := x509.NewCertPool()
		roots.AddCert(endpoint.Certificate())
		_, err := (&OAuth{TokenURL: endpoint.URL, ClientID: "id", Secret: secret}).token(t.Context(), roots)
		if fmt.Sprint(err) != "the token endpoint answered "+test.want {
			t.Errorf("got %v, want %s", err, test.want)
		}
		endpoint.Close()
	}
}
