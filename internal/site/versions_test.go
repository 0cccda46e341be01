package site_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"letterlock/internal/questionnaire"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func versionAt(w *sitetest.Fixture, path string) wire.Versioned {
	return sitetest.Get[wire.Versioned](w, w.As("admin"), path)
}

func lastEvents(w *sitetest.Fixture, count int) string {
	log := sitetest.Get[wire.Events](w, w.As("admin"), "/admin/audit")
	return sitetest.Actions(wire.Events{Events: log.Events[:count]})
}

func TestASaveFromAnOlderPageIsRefused(t *testing.T) {
	t.Parallel()
	type object = map[string]any
	status := func(id, name string) []wire.Status {
		return []wire.Status{{ID: wire.StatusID(strings.Repeat(id, 32)), Name: wire.Text{"en": name}}}
	}
	steps := questionnaire.Default().Steps
	for name, c := range map[string]struct {
		read, write  string
		theirs, mine object
		logged       string
	}{
		"site": {
			"/admin/site", "/admin/site", object{"name": "Theirs"}, object{"name": "Theirs", "footer": wire.Text{"en": "Mine"}},
			"site_changed name, site_changed footer",
		},
		"languages": {
			"/admin/languages", "/admin/languages", object{"languages_off": []string{"fr", "de"}}, object{"languages_off": []string{"de", "it"}},
			"site_changed off:fr, off:de, site_changed off:it, on:fr",
		},
		"wording": {
			"/admin/wording/de", "/admin/wording/de", object{"a": "Theirs"}, object{"a": "Theirs", "b": "Mine"},
			"wording_changed de: a, wording_changed de: b",
		},
		"statuses": {
			"/statuses", "/admin/statuses", object{"statuses": status("a", "Theirs")}, object{"statuses": status("b", "Mine")},
			"statuses_changed + Theirs, statuses_changed + Mine, − Theirs",
		},
		"onion": {
			"/admin/onion", "/admin/onion", object{"onion_only": []string{"recipient", "custodian"}}, object{"onion_only": []string{"custodian"}},
			"onion_changed recipient, custodian, onion_changed custodian",
		},
		"questionnaire": {
			"/admin/questionnaires/ID/current", "/admin/questionnaires/ID", object{"name": "Theirs", "steps": steps}, object{"name": "Mine", "steps": steps},
			"questionnaire_changed Theirs, questionnaire_changed Mine",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			w.WithOnion()
			withID := strings.NewReplacer("ID", string(w.Channel().QuestionnaireID)).Replace
			save := func(body object, seen wire.Versioned) error {
				if name == "wording" {
					return w.AsAdmin("PUT "+c.write+"?version="+seen.Version, body)
				}
				body["version"] = seen.Version
				return w.AsAdmin("PUT "+withID(c.write), body)
			}
			first := versionAt(w, withID(c.read))
			Check(save(c.theirs, first))
			second := versionAt(w, withID(c.read))
			w.Refused(save(c.mine, first), 409, "changed_meanwhile")
			w.Equal(versionAt(w, withID(c.read)), second)

			Check(save(c.mine, second))
			// The same again, as after a lost reply, is no conflict and no second entry in the log.
			Check(save(c.mine, second))
			w.Equal(lastEvents(w, 2), c.logged)

			// An older client names no version.
			Check(save(c.theirs, wire.Versioned{}))
			w.Equal(versionAt(w, withID(c.read)), second)
		})
	}
}

func TestAnOlderPageCannotDropTheSecondFactor(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	first := versionAt(w, "/admin/security")
	profile := sitetest.Get[wire.Security](w, w.As("admin"), "/admin/security").Profile
	code := w.BeginTOTP("admin")
	Check(w.AsAdmin("PUT /me/totp", wire.TOTPCode{Code: code()}))
	Check(w.SetSecurity(wire.Security{Profile: profile, RequireTOTP: true}))

	relaxed := wire.VersionedSecurity{Security: wire.Security{Profile: protocol.Modern}, Versioned: first}
	w.Refused(w.AsAdmin("PUT /admin/security", relaxed), 409, "changed_meanwhile")
	relaxed.Versioned = versionAt(w, "/admin/security")
	Check(w.AsAdmin("PUT /admin/security", relaxed))
	w.Equal(lastEvents(w, 1), "security_changed modern, no TOTP")
}

func TestAnOlderPageCannotReplaceTheSignedList(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	seen := func() string { return sitetest.Get[wire.StaffKeys](w, w.As("admin"), "/admin/keys").ListVersion }
	mine := w.Signed(w.NewKey(), w.EveryoneListed())
	mine.Version = seen()
	w.Publish(w.NewKey())
	w.Refused(w.AsAdmin("PUT /admin/signed-list", mine), 409, "changed_meanwhile")

	mine.Version = seen()
	Check(w.AsAdmin("PUT /admin/signed-list", mine))
	Check(w.AsAdmin("PUT /admin/signed-list", mine))
	w.Equal(siteIn(w, "").SignedList.SiteKey, mine.SiteKey)
}

func TestAListWithoutAVersionIsCheckedEvenIfItIsTheStoredOne(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	list := w.Signed(w.NewKey(), w.EveryoneListed())
	Check(w.AsAdmin("PUT /admin/signed-list", list))
	Check(w.ResetRequest("first")())
	w.Refused(w.AsAdmin("PUT /admin/signed-list", list), 409, "list_outdated")
}

func TestAnOlderPageCannotReplaceTheLogo(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	for range 2 {
		Check(w.AsAdmin("PUT /admin/logo?version=none", []byte("GIF89a theirs")))
	}
	w.Refused(w.AsAdmin("PUT /admin/logo?version=none", []byte("GIF89a mine")), 409, "changed_meanwhile")
	w.Refused(w.AsAdmin("DELETE /admin/logo?version=older", nil), 409, "changed_meanwhile")
	Check(w.AsAdmin("DELETE /admin/logo?version="+siteIn(w, "").LogoVersion, nil))
	w.Equal(siteIn(w, "").HasLogo, false)
}

func TestHomeBlocksOutliveAnOlderClientsSave(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	both := wire.Text{"en": "a", "de": "a"}
	blocks := &wire.HomeBlocks{Readers: both, Scope: both, Retaliation: both, Elsewhere: both}
	Check(w.AsAdmin("PUT /admin/site", wire.Settings{Name: "a", HomeBlocks: blocks}))
	Check(w.AsAdmin("PUT /admin/site", wire.Settings{Name: "b"}))
	shown := siteIn(w, "de").HomeBlocks
	w.Equal(tagsOf(shown.Readers)+tagsOf(shown.Scope)+tagsOf(shown.Retaliation)+tagsOf(shown.Elsewhere), "dededede")

	Check(w.AsAdmin("PUT /admin/site", wire.Settings{Name: "b", HomeBlocks: &wire.HomeBlocks{}}))
	w.Equal(siteIn(w, "de").HomeBlocks == nil, true)
	w.Equal(lastEvents(w, 1), "site_changed readers, scope, retaliation, elsewhere")
}

func TestAQuestionnaireWithAnIDIsStoredOnce(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	created := wire.NewQuestionnaire{ID: protocol.NewID[wire.QuestionnaireID](), Questionnaire: questionnaire.Default()}
	importing := "POST /admin/questionnaires/import?id=" + protocol.NewID[string]()
	for range 2 {
		Check(w.AsAdmin("POST /admin/questionnaires", created))
		Check(w.AsAdmin(importing, Must(os.ReadFile("../questionnaire/testdata/globaleaks.json"))))
	}
	w.Equal(w.Count("questionnaires"), 3)

	created.Name = "Another"
	w.Refused(w.AsAdmin("POST /admin/questionnaires", created), 409, "changed_meanwhile")
	w.Refused(w.AsAdmin("POST /admin/questionnaires/import?id=1", questionnaire.Default()), 422, "invalid")
}

func TestTheFirstStartIsRememberedForEveryAdmin(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	setup := func() string { return fmt.Sprint(sitetest.Get[wire.Setup](w, w.As("admin"), "/admin/setup")) }
	w.Equal(setup(), "{[] false}")
	for _, step := range []wire.SetupStep{"name", "link", "name"} {
		Check(w.AsAdmin("PUT /admin/setup", wire.SetupProgress{Step: step}))
	}
	w.Refused(w.AsAdmin("PUT /admin/setup", wire.SetupProgress{Step: "other"}), 422, "invalid")
	w.SendReport(sitetest.Draft())
	w.Equal(setup(), "{[name link] true}")
}
