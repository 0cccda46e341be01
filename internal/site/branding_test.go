package site_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/wire"
)

func siteIn(w *sitetest.Fixture, languages string) wire.Site {
	return sitetest.Get[wire.Site](w, w.As("admin"), "/site?languages="+languages)
}

func tagsOf[V any](text map[string]V) string {
	return strings.Join(slices.Sorted(maps.Keys(text)), " ")
}

func TestASiteComesInTheLanguagesAskedFor(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	Check(w.AsAdmin("PUT /admin/site", wire.Settings{
		Name: "a", Headline: wire.Text{"en": "a", "pt-BR": "a", "cs": "a"}, Intro: wire.Text{"en": "a", "de": "a", "pt": ""}, Privacy: wire.Text{"de": "a", "fr": "a"},
	}))
	Check(w.AsAdmin("PUT /admin/wording/pt", wire.Wording{"home.start": "a"}))
	Check(w.AsAdmin("PUT /admin/wording/zh-Hans", wire.Wording{"home.start": "a"}))
	for languages, want := range map[string]string{
		"pt":       "pt-BR, en, de fr, pt, pt",
		"zh-CN,cs": "cs, en, de fr, zh-Hans, zh-Hans",
		"ja":       "en, en, de fr, en, ",
		"":         "cs en pt-BR, de en pt, de fr, ar de en es fa fr it nl pl pt ro ru tr uk zh-Hans, pt zh-Hans",
	} {
		site := siteIn(w, languages)
		option := site.Channels[0].Questionnaire.Steps[0].Questions[3].Options[0]
		w.Equal(strings.Join([]string{tagsOf(site.Headline), tagsOf(site.Intro), tagsOf(site.Privacy), tagsOf(option.Label), tagsOf(site.Wording)}, ", "), want)
		w.Equal(site.Channels[0].QuestionnaireVersion, Must(w.Site(w.Ctx)).Channels[0].QuestionnaireVersion)
	}
	narrowed := sitetest.Get[wire.Report](w, w.As("first"), w.SendReport(sitetest.Draft()).Path+"?languages=de")
	w.Equal(tagsOf(narrowed.Questionnaire.Steps[0].Title), "de")
	siteIn(w, "aa,ab,ac,ad,ae,af,ag,ah")
	for _, bad := range []string{"aa,ab,ac,ad,ae,af,ag,ah,ai", "de,", "%3Cb%3E"} {
		w.Refused(w.Call(w.Ctx, "GET /site?languages="+bad, nil, nil), 422, "invalid")
	}
}

func TestLanguagesAreSwitchedOffAndReworded(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	Check(w.AsAdmin("PUT /admin/languages", wire.LanguageChoices{LanguagesOff: []string{"de", "zh-Hans"}}))
	w.Refused(w.AsAdmin("PUT /admin/languages", wire.LanguageChoices{LanguagesOff: []string{"German"}}), 422, "invalid")
	w.Equal(fmt.Sprint(siteIn(w, "de").LanguagesOff), "[de zh-Hans]")
	Check(w.AsAdmin("PUT /admin/languages", wire.LanguageChoices{}))
	w.Equal(len(siteIn(w, "de").LanguagesOff), 0)

	Check(w.AsAdmin("PUT /admin/wording/de", wire.Wording{"home.start": "Los\x00"}))
	w.Refused(w.AsAdmin("PUT /admin/wording/German", wire.Wording{"home.start": "a"}), 422, "invalid")
	w.Refused(w.AsAdmin("PUT /admin/wording/de", wire.Wording{"home.start": " "}), 422, "invalid")
	w.Refused(w.AsAdmin("PUT /admin/wording/de", wire.Wording{"__proto__": "a"}), 422, "invalid")
	w.Equal(siteIn(w, "de").Wording["de"]["home.start"], "Los\x00")
	Check(w.AsAdmin("PUT /admin/wording/de", wire.Wording{}))
	w.Equal(w.Count("wordings"), 0)
}

func TestAnAccentMustBeReadableAndALogoAPicture(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	accent := func(colour string) error {
		return w.AsAdmin("PUT /admin/site", wire.Settings{Name: "a", Accent: colour})
	}
	// The two greys lie either side of a contrast of 4.5.
	Check(accent("#6D6D6D"))
	w.Refused(accent("#6e6e6e"), 422, "pale_accent")
	w.Refused(accent("#000; background: url(x)"), 422, "invalid")
	w.Equal(siteIn(w, "").Accent, "#6D6D6D")

	w.Refused(w.AsAdmin("PUT /admin/logo", []byte(`<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>`)), 422, "not_a_logo")
	w.Equal(siteIn(w, "").HasLogo, false)
	Check(w.AsAdmin("PUT /admin/logo", []byte("GIF89a one")))
	first := siteIn(w, "")
	Check(w.AsAdmin("PUT /admin/logo", []byte("GIF89a other")))
	w.Equal(first.HasLogo && first.LogoVersion != siteIn(w, "").LogoVersion, true)
}
