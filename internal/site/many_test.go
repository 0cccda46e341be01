package site_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"letterlock/internal/server/api"
	"letterlock/internal/site"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

func TestWhichSiteAHostNameMeans(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	const onion = "2gzyxa5ihm7nsggfxnu52rck2vv4rvmdlkiu3zzui5du4xyclen53wid.onion"
	names := map[string]string{Must(w.Site(w.Ctx)).NodeSalt: "first", "": "none"}
	expect := func(transport wire.Transport, want map[string]string) {
		t.Helper()
		for host, name := range want {
			request, reply := httptest.NewRequestWithContext(w.Ctx, http.MethodGet, "/api/v1/site", nil), httptest.NewRecorder()
			request.Host = host
			api.Over(transport, w.App.Handler()).ServeHTTP(reply, request)
			var found wire.Site
			Check(json.Unmarshal(reply.Body.Bytes(), &found))
			w.Equal(host+" is "+names[found.NodeSalt], host+" is "+name)
		}
	}
	expect("", map[string]string{"anything.example": "first", "": "first"})
	Check(w.App.Sites.AddHosts(w.Ctx, store.FirstSite, "first.example"))
	expect("", map[string]string{"anything.example": "none", "FIRST.example.:443": "first", "127.0.0.1:8080": "first", "[::1]": "first"})

	other := w.AddSite(Must(site.ParseHost("Bücher.example")))
	names[Must(w.Site(w.At("xn--bcher-kva.example").Ctx)).NodeSalt] = "other"
	Check(w.App.Sites.AddHosts(w.Ctx, other, onion))
	expect(wire.OverHTTPS, map[string]string{"xn--bcher-kva.example": "other", "first.example": "first", "127.0.0.1:8080": "none", onion: "none"})
	expect(wire.OverTor, map[string]string{onion: "other", "first.example": "none", "xn--bcher-kva.example": "none"})
	w.Equal(len(names), 3)
	w.Equal(w.App.Sites.AddHosts(w.Ctx, other, "first.example") != nil, true)

	for path, want := range map[string]string{"/": "421 No site here has this address", "/healthz": "200 ok"} {
		response, err := w.HTTP.Client().Do(Must(http.NewRequestWithContext(w.Ctx, http.MethodGet, w.HTTP.URL+path, nil)))
		Check(err)
		w.Equal(strings.HasPrefix(fmt.Sprint(response.StatusCode, " ", string(Must(io.ReadAll(response.Body)))), want), true)
		Check(response.Body.Close())
	}
}
