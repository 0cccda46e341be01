package api_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestBadReportsChangeNothing(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	earlier := w.SendReport(sitetest.Draft())
	good := Must(w.Seal(w.Ctx, sitetest.Draft(sitetest.Attachment("content")))).Request
	before := w.Rows()
	for name, test := range map[string]struct {
		status int
		code   string
		change func(*wire.NewReport)
	}{
		"plaintext answers":     {422, "not_encrypted", func(r *wire.NewReport) { r.EncAnswers = sitetest.Marker }},
		"a plaintext file item": {422, "not_encrypted", func(r *wire.NewReport) { r.Files[0].EncBody = sitetest.Marker }},
		"other readers":         {409, "wrong_readers", func(r *wire.NewReport) { r.EncAnswers = earlier.Request.EncAnswers }},
		"an unlisted reader":    {409, "wrong_readers", func(r *wire.NewReport) { r.RecipientIDs = r.RecipientIDs[:1] }},
		"a file for its sender": {409, "wrong_readers", func(r *wire.NewReport) { r.Files[0].EncBody = r.EncAnswers }},
		"an outside recipient":  {409, "wrong_readers", func(r *wire.NewReport) { r.RecipientIDs = []wire.UserID{w.UserID("outsider")} }},
		"no recipients":         {422, "invalid", func(r *wire.NewReport) { r.RecipientIDs = []wire.UserID{} }},
		"a recipient twice":     {422, "invalid", func(r *wire.NewReport) { r.RecipientIDs = []wire.UserID{w.UserID("first"), w.UserID("first")} }},
		"a mismatched key":      {422, "bad_key", func(r *wire.NewReport) { r.WBEncPrivateKey = earlier.Request.WBEncPrivateKey }},
		"a private public key":  {422, "bad_key", func(r *wire.NewReport) { r.WBPublicKey = r.WBEncPrivateKey }},
		"text for a key":        {422, "bad_key", func(r *wire.NewReport) { r.WBPublicKey = sitetest.Marker }},
		"a receipt for a hash":  {422, "invalid", func(r *wire.NewReport) { r.ReceiptHash = sitetest.Marker }},
		"a bad id":              {422, "invalid", func(r *wire.NewReport) { r.ID = "../" + sitetest.Marker }},
		"another report's id":   {409, "id_taken", func(r *wire.NewReport) { r.ID = earlier.ID }},
		"a used receipt":        {409, "id_taken", func(r *wire.NewReport) { r.ReceiptHash = earlier.Request.ReceiptHash }},
		"an unknown channel":    {404, "not_found", func(r *wire.NewReport) { r.ChannelID = sitetest.Marker }},
		"unknown questions":     {422, "unknown_questionnaire", func(r *wire.NewReport) { r.QuestionnaireVersion = sitetest.Marker }},
		"a missing segment":     {409, "upload_incomplete", func(r *wire.NewReport) { r.Files[0].Segments = 2 }},
	} {
		t.Log(name)
		bad := good
		bad.Files = []wire.NewFile{good.Files[0]}
		test.change(&bad)
		w.Refused(w.Raw(http.MethodPost, "/reports", http.Header{}, string(Must(json.Marshal(bad)))), test.status, test.code)
		w.Equal(w.Rows(), before)
	}
	w.Equal(w.Holds([]byte(sitetest.Marker)), false)
	Check(w.Call(w.Ctx, "POST /reports", good, nil))
}

func TestBadItemsChangeNothing(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, first, second := w.SendReport(sitetest.Draft()), w.As("first"), w.As("second")
	before := w.Rows()
	post := func(what string, body any) error { return first.Call(w.Ctx, "POST "+report.Path+"/"+what, body, nil) }
	w.Refused(post("comments", wire.NewItem{ID: protocol.NewID[protocol.ItemID](), EncBody: sitetest.Marker}), 422, "not_encrypted")
	w.Refused(post("comments", w.SealItem(first, protocol.KindComment, report.ID, "x", first, second)), 409, "wrong_readers")
	w.Refused(post("comments", w.SealItem(first, protocol.KindComment, report.ID, "x", first, second, report.Whistleblower, w.As("admin"))), 409, "wrong_readers")
	w.Refused(post("messages", w.SealItem(first, protocol.KindMessage, report.ID, "x", first, second, report.Whistleblower)), 409, "wrong_readers")
	w.Equal(w.Rows(), before)
}

func TestMalformedRequestsAreNotEchoed(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	header := http.Header{"Authorization": {"Bearer " + w.As("admin").Token}}
	for _, test := range []struct {
		body   string
		status int
		code   string
	}{
		{``, 400, "malformed"},
		{sitetest.Marker, 400, "malformed"},
		{`{"name":"` + sitetest.Marker, 400, "malformed"},
		{`{"name":"a"}` + sitetest.Marker, 400, "malformed"},
		{strings.Repeat("[", 100_000), 400, "malformed"},
		{`["` + sitetest.Marker + `"]`, 422, "invalid"},
		{`null`, 422, "invalid"},
		{`{"name":["` + sitetest.Marker + `"]}`, 422, "invalid"},
		{`{"name":"a","` + sitetest.Marker + `":1}`, 422, "invalid"},
		{`{"name":"a","intro":{"` + sitetest.Marker + `":1}}`, 422, "invalid"},
		{`{"name":"a","intro":{"` + sitetest.Marker + `":"a"}}`, 422, "invalid"},
		{`{"name":"  "}`, 422, "blank"},
		{`{"name":"` + strings.Repeat(sitetest.Marker, 400_000) + `"}`, 413, "too_large"},
	} {
		w.Refused(w.Raw(http.MethodPut, "/admin/site", header, test.body), test.status, test.code)
	}
	w.Refused(w.Raw(http.MethodPost, "/auth/salt", http.Header{"Content-Type": {"text/" + sitetest.Marker}}, "{}"), 415, "malformed")
	w.Refused(w.Raw(http.MethodPut, "/uploads/"+sitetest.Marker+"/segments/"+sitetest.Marker, http.Header{}, "x"), 422, "invalid")
	w.Refused(w.Raw(http.MethodGet, "/"+sitetest.Marker, http.Header{}, ""), 404, "not_found")
	w.Equal(w.Raw(http.MethodPost, "/auth/salt", http.Header{}, `{"username":""}`).Detail, "username: expected length >= 1.")
	w.Equal(Must(w.Site(w.Ctx)).Name, "Letterlock")
}

func TestEveryReplyIsUncachedAndLockedDown(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	for _, path := range []string{"/", "/staff", "/index.js", "/healthz", "/api/v1/site", "/api/v1/openapi.json", "/api/v1/reports", "/nothing"} {
		response, err := w.HTTP.Client().Get(w.HTTP.URL + path)
		Check(err)
		Check(response.Body.Close())
		w.Equal(response.Header.Get("Cache-Control"), "no-store")
		w.Equal(strings.Contains(response.Header.Get("Content-Security-Policy"), "require-trusted-types-for 'script'"), true)
		w.Equal(response.Header.Get("Set-Cookie")+response.Header.Get("Link"), "")
	}
}
