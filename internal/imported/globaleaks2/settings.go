package globaleaks2

import (
	"cmp"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"letterlock/internal/questionnaire"
	"letterlock/internal/site"
	"letterlock/internal/storage/store"
	"letterlock/wire"
)

func configValue(setting row) any {
	wrapped, _ := setting.json("value").(map[string]any)
	return wrapped["v"]
}

// readSettings brings both layouts to one row. A text becomes a map by language.
func (im *importer) readSettings() error {
	im.settings = row{}
	var languages []any
	if node := first(im.old.table("node")); node != nil {
		for column := range node {
			if im.settings[column] = node[column]; strings.HasPrefix(node.text(column), "{") && column != "name" && column != "receipt_salt" {
				im.settings[column] = node.json(column)
			}
		}
		languages, _ = node.json("languages_enabled").([]any)
	} else {
		for _, setting := range im.old.table("config") {
			im.settings[setting.text("var_name")] = configValue(setting)
		}
		for _, text := range im.old.table("config_l10n") {
			if name := text.text("var_name"); text.text("var_group") == "node" {
				byLanguage, _ := im.settings[name].(map[string]any)
				im.settings[name] = merged(byLanguage, text.text("lang"), text.text("value"))
			}
		}
		for _, language := range im.old.table("enabledlanguage") {
			languages = append(languages, language.text("name"))
		}
	}
	if im.settings.text("receipt_salt") == "" {
		return cmp.Or(im.old.err, errors.New("it has no receipt salt"))
	}
	im.site = site.New()
	im.site.NodeSalt = im.salt(im.settings.text("receipt_salt"))
	im.site.Settings.Name = cmp.Or(oneLine(im.settings.text("name")), im.site.Settings.Name)
	for _, code := range append([]any{im.settings["default_language"]}, languages...) {
		name, _ := code.(string)
		if tag, ok := questionnaire.ForeignLanguage(name); ok && !slices.Contains(im.site.Languages, tag) {
			im.site.Languages = append(im.site.Languages, tag)
		}
	}
	return im.old.err
}

func merged(into map[string]any, key string, value any) map[string]any {
	if into == nil {
		into = map[string]any{}
	}
	into[key] = value
	return into
}

// salt returns the text that goes into scrypt. Version 24 hashed it first.
func (im *importer) salt(stored string) string {
	if im.old.version > 24 {
		return stored
	}
	sum := sha512.Sum512([]byte(stored))
	return hex.EncodeToString(sum[:])[:32]
}

const maxNameLength = 200

// oneLine makes a name fit to store.
func oneLine(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	name := []rune(strings.Join(words, " "))
	return string(name[:min(len(name), maxNameLength)])
}

// inSiteLanguages drops the stock translations into languages that the site never offered.
func (im *importer) inSiteLanguages(value any) any {
	byLanguage, _ := value.(map[string]any)
	offered := maps.Clone(byLanguage)
	maps.DeleteFunc(offered, func(code string, _ any) bool {
		tag, _ := questionnaire.ForeignLanguage(code)
		return !slices.Contains(im.site.Languages, tag)
	})
	if questionnaire.IsSet(offered) {
		return offered
	}
	return value
}

func (im *importer) text(what string, value any, limit int) wire.Text {
	text, _ := questionnaire.ForeignText(im.inSiteLanguages(value))
	for _, language := range slices.Sorted(maps.Keys(text)) {
		if letters := []rune(text[language]); len(letters) > limit {
			text[language] = string(letters[:limit])
			im.omit(what, "its %s text was cut to %d characters", language, limit)
		}
	}
	return text
}

func (im *importer) importSite() {
	texts := &im.site.Settings
	texts.Headline = im.text("Headline", im.settings["header_title_homepage"], site.MaxTitle)
	texts.Footer = im.text("Footer", im.settings["footer"], site.MaxParagraph)
	texts.Intro = im.text("Introduction", im.settings["presentation"], site.MaxParagraph)
	for language, description := range im.text("Description", im.settings["description"], site.MaxParagraph) {
		intro := []rune(strings.TrimSpace(texts.Intro[language] + "\n\n" + description))
		texts.Intro[language] = string(intro[:min(len(intro), site.MaxParagraph)])
	}
	logo := im.logo()
	im.write(func(tx *store.Tx) error {
		if err := tx.SaveSite(im.site); err != nil {
			return err
		}
		return tx.SaveLogo(logo)
	})

	im.omit("Mail", "it is switched off; the old relay, its password and the templates are left behind")
	im.omit("TLS and onion keys", "left behind, as are the old server's network and anti-flood settings")
	im.omit("Wording of buttons and pages, pictures and style sheets", "Letterlock has its own; Markdown shows as typed, except in the introduction and footer")
	im.omit("Recipients' permissions", "every recipient can share, postpone and delete an encrypted report")
}

func (im *importer) logo() []byte {
	var image []byte
	for _, id := range []string{im.settings.text("logo_id"), "logo"} {
		if stored := first(im.old.lookUp("file", "id", id)); stored != nil && image == nil {
			image, _ = base64.StdEncoding.DecodeString(stored.text("data"))
		}
	}
	for _, path := range []string{"files/static/logo.png", "files/static/globaleaks_logo.png"} {
		if len(image) > 0 {
			break
		}
		if file, _, err := im.old.open(path); err == nil {
			image, _ = io.ReadAll(io.LimitReader(file, site.MaxLogoSize+1))
			_ = file.Close()
		}
	}
	if site.LogoType(image) == "" {
		im.omit("Logo", "there is none that is PNG, JPEG, GIF or WebP and at most %d MiB", site.MaxLogoSize>>20)
		return nil
	}
	return image
}
