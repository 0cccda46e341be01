package api_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"net/http/httptest"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/danielgtaylor/huma/v2"

	"letterlock/internal/server/api"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
)

// What one request may allocate in all, garbage included.
const (
	allocatedAnyway  = 2 << 20
	allocatedPerByte = 64
)

// costlierRoutes have their own factor. An import converts each question, and makes much garbage on the way.
var costlierRoutes = map[string]uint64{"POST /admin/questionnaires/import": 200}

// derivingRoutes run scrypt, whose memory is a stated cost and has nothing to do with the body's size.
var derivingRoutes = map[string]uint64{
	"PUT /me/credentials": 257 << 20, "PUT /admin/default-password": 17 << 20, "POST /admin/users": 17 << 20, "POST /admin/users/{id}/reset": 17 << 20,
}

// FuzzAllocationFollowsInput fills a route's body, and each field of a valid one, with many copies of a piece of JSON.
// Each line of pieces is tried in turn, and a # in it counts up.
func FuzzAllocationFollowsInput(f *testing.F) {
	if sitetest.OnServers {
		f.Skip("Bodies are decoded the same way on any storage.")
	}
	routes := slices.Sorted(maps.Keys(permissions))
	for i := range routes {
		f.Add(uint8(i), "{}\n0\n\"#\"\n\"#\":\"\"\n"+`{"id":"","questions":[]}`, uint32(200_000))
	}
	f.Add(uint8(slices.Index(routes, "POST /reports")), "{}", uint32(8_100_000))
	f.Fuzz(func(t *testing.T, number uint8, pieces string, size uint32) {
		route := routes[int(number)%len(routes)]
		method, template, _ := strings.Cut(route, " ")
		s, allowed := newScene(t), strings.Fields(permissions[route].allowed)
		caller := allowed[len(allowed)-1]
		path, valid := permissions[route].request(s, caller)
		handler := s.App.Handler()
		for piece := range strings.SplitSeq(pieces, "\n") {
			for _, body := range stuffedBodies(method, template, valid, repeated(piece, int(size)%(9<<20))) {
				for _, caller := range []string{"stranger", caller} {
					request := httptest.NewRequest(method, "/api/v1"+cmp.Or(path, template), strings.NewReader(body))
					request.Header.Set("Authorization", "Bearer "+s.callers[caller].Token)
					reply := httptest.NewRecorder()
					got := allocatedBy(func() { handler.ServeHTTP(reply, request) })
					if most := allocatedAnyway + cmp.Or(costlierRoutes[route], allocatedPerByte)*uint64(len(body)) + derivingRoutes[route]; got > most || reply.Code >= 500 {
						t.Errorf("%s as %s with %d bytes that end in %.80q: status %d, %d bytes allocated, at most %d",
							route, caller, len(body), body[max(len(body)-80, 0):], reply.Code, got, most)
					}
				}
			}
		}
	})
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func repeated(piece string, size int) string {
	var all strings.Builder
	for n := 0; all.Len() < size; n++ {
		all.WriteString(strings.ReplaceAll(piece, "#", strconv.Itoa(n)) + ",")
	}
	return strings.TrimSuffix(all.String(), ",")
}

// stuffedBodies puts entries in a list or an object, whichever they fit: as the whole body, and as each field of a valid one that holds more than one value.
func stuffedBodies(method, template string, valid any, entries string) []string {
	stuffing := "[" + entries + "]"
	if !json.Valid([]byte(stuffing)) {
		stuffing = "{" + entries + "}"
	}
	bodies := []string{stuffing}
	document := apiDocument()
	operation := map[string]*huma.Operation{"POST": document.Paths[template].Post, "PUT": document.Paths[template].Put}[method]
	if operation == nil || operation.RequestBody == nil {
		return bodies
	}
	content := operation.RequestBody.Content["application/json"]
	if content == nil || content.Schema.Ref == "" {
		return append(bodies, `{"name":"a","steps":`+stuffing+"}",
			`{"name":"a","steps":[{"questions":`+stuffing+"}]}", `{"name":"a","steps":[{"children":`+stuffing+"}]}")
	}
	start := string(bytes.TrimSuffix(Must(json.Marshal(valid)), []byte("}")))
	if start != "{" {
		start += ","
	}
	for name, field := range document.Components.Schemas.SchemaFromRef(content.Schema.Ref).Properties {
		if field.Type == huma.TypeArray || field.Type == huma.TypeObject || field.Ref != "" {
			bodies = append(bodies, start+`"`+name+`":`+stuffing+"}")
		}
	}
	return bodies
}

var apiDocument = sync.OnceValue(api.Document)
