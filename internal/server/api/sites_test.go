package api_test

import (
	"context"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
)

// twoSites is the scene of the permission tests, with a second site beside it.
var twoSites = sync.OnceValue(func() *sitetest.Fixture {
	dir := filepath.Join(sitetest.Scratch(), "two sites")
	Check(os.CopyFS(dir, os.DirFS(sceneTemplate().Dir)))
	w := sitetest.Open(context.Background(), sitetest.Location{Dir: dir})
	defer w.Close()
	w.AddSite(sitetest.OtherHost)
	other := w.At(sitetest.OtherHost).WithStaff()
	other.Sessions["whistleblower"] = other.SendReport(sitetest.Draft(sitetest.Attachment("theirs"))).Whistleblower
	return other
})

var anyID = regexp.MustCompile(`\b[0-9a-f]{32}\b`)

func TestNoRouteReachesAnotherSite(t *testing.T) {
	t.Parallel()
	for pattern, permission := range permissions {
		t.Run(pattern, func(t *testing.T) {
			t.Parallel()
			original := sceneTemplate()
			s := &scene{Fixture: sitetest.NewFromCopy(t, twoSites().Dir), report: original.report, callers: original.callers}
			maps.Copy(s.Sessions, original.Sessions)
			allowed := strings.Fields(permission.allowed)
			caller := allowed[len(allowed)-1]
			route, there := pattern, s.At(sitetest.OtherHost).Ctx
			path, body := permission.request(s, caller)
			if method, _, _ := strings.Cut(route, " "); path != "" {
				route = method + " " + path
			}
			before, asked := s.RowsOfFirstSite(), route+string(Must(json.Marshal(body)))
			public := permission.allowed == everyone

			if !public {
				s.Refused(s.callers[caller].Call(there, route, body, nil), 401, "signed_out")
			}
			for name, neighbour := range twoSites().Sessions {
				if !public {
					s.Refused(neighbour.Call(s.Ctx, route, body, nil), 401, "signed_out")
				}
				var reply []byte
				status := sitetest.StatusOf(neighbour.Call(there, route, body, &reply))
				if status >= 500 || (status == 200 && (anyID.MatchString(path) || strings.HasPrefix(path, "/former-lists/") || strings.Contains(string(reply), "session_token"))) {
					t.Errorf("the other site's %s got %d", name, status)
				}
				for _, id := range anyID.FindAllString(string(reply), -1) {
					// Equal questionnaires have the same version on every site.
					if strings.Contains(before, id) && !strings.Contains(asked, id) && !strings.Contains(string(reply), `version":"`+id) {
						t.Errorf("the other site's %s was shown %s", name, id)
					}
				}
			}
			s.Equal(s.RowsOfFirstSite() == before, true)
			// That the same request works at home shows why it did nothing there.
			s.Equal(sitetest.StatusOf(s.callers[caller].Call(s.Ctx, route, body, nil)), 200)
		})
	}
}

func TestEverySiteIsSweptAndOneCanBeRemovedAlone(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	ours, id := w.SendReport(sitetest.Draft(sitetest.Attachment("ours"))), w.AddSite(sitetest.OtherHost)
	other := w.At(sitetest.OtherHost).WithStaff()
	theirs := other.SendReport(sitetest.Draft(sitetest.Attachment("theirs")))
	w.Wait(16 * sitetest.Day)
	w.Sweep()
	w.Equal(w.Holds(sitetest.SecretLines(theirs.Request.WBEncPrivateKey)...), false)
	w.Equal(w.Holds([]byte(theirs.ID)), true)

	before := w.RowsOfFirstSite()
	Check(w.App.Reports.RemoveSite(w.Ctx, id))
	w.Equal(w.Holds([]byte(theirs.ID), []byte(sitetest.OtherHost)), false)
	w.Equal(len(w.Blobs()), 1)
	w.Equal(w.RowsOfFirstSite() == before, true)
	w.Equal(w.DownloadText(w.As("first"), ours.ID, Must(w.As("first").Report(w.Ctx, ours.ID)).Files[0]), "ours")
}
