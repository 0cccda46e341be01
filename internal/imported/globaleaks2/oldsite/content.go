package oldsite

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
)

func (w *writer) site() {
	var logo bytes.Buffer
	w.err = png.Encode(&logo, image.NewGray(image.Rect(0, 0, 8, 8)))
	settings := row{"name": "The old site", "receipt_salt": "site salt", "default_language": "en", "version_db": w.version}
	if w.version <= 33 {
		settings["version_db"], settings["languages_enabled"], settings["logo_id"] = fmt.Sprint(w.version), `["en","pt_BR"]`, "picture"
		settings["presentation"] = asJSON(label("Welcome back"))
		w.insert("node", settings)
	} else {
		for name, value := range settings {
			w.insert("config", row{"var_group": "node", "var_name": name, "value": asJSON(row{"v": value})})
		}
		w.insert("config_l10n", row{"lang": "en", "var_group": "node", "var_name": "presentation", "value": "Welcome back"})
		w.insert("enabledlanguage", row{"name": "en"})
		w.insert("enabledlanguage", row{"name": "pt_BR"})
	}
	if w.version >= 31 {
		w.insert("file", row{"id": since(w, 32, "logo", "picture"), "data": base64.StdEncoding.EncodeToString(logo.Bytes())})
	} else {
		w.file("files/static/"+since(w, 27, "logo.png", "globaleaks_logo.png"), logo.Bytes())
	}
	w.insert("context", row{
		"id": "context", "name": asJSON(label("Old context")), "show_context": 1,
		"tip_timetolive": since(w, 34, 20, 20*86400), "questionnaire_id": since(w, 30, "questions", ""),
	})
	for _, user := range [][4]string{
		{"admin", "admin", "admin", Password}, {"editor", "editor", "receiver", Password},
		{"counsel", "11111111-1111-4111-8111-111111111111", "receiver", Password},
		{"keeper", "keeper", "custodian", Password}, {"unused", "Editor", "receiver", "globaleaks"},
	} {
		id := user[0]
		w.insert("user", row{
			"id": id, "username": user[1], "role": user[2], "salt": id + " salt", "password": w.hash(user[3], id+" salt"),
			"name": "The " + id, "state": "enabled", "mail_address": id + "@example.org",
		})
		w.insert("receiver_context", row{"context_id": "context", "receiver_id": id})
	}
}

func (w *writer) questions() {
	if w.version >= 30 {
		w.insert("questionnaire", row{"id": "questions", "name": "Old questions"})
	}
	w.insert("step", row{"id": "step", since(w, 30, "questionnaire_id", "context_id"): since(w, 30, "questions", "context")})
	w.insert("field", row{"id": "title", "type": "inputbox", "label": asJSON(label("Title")), "step_id": since(w, 28, "step", "")})
	if w.version <= 27 {
		w.insert("step_field", row{"step_id": "step", "field_id": "title"})
	}
	field := func(id, kind string, children ...row) row {
		options := []row{}
		if kind == "selectbox" || kind == "multichoice" || kind == "checkbox" {
			options = entries(row{"id": "a", "label": label("Option A")}, row{"id": "b", "label": label("Option B")})
		}
		return row{"id": id, "type": kind, "label": label("The " + id), "options": options, "children": children}
	}
	identity := field("who", "fieldgroup", field("name", "inputbox"))
	identity[since(w, 38, "template_id", "key")] = "whistleblower_identity"
	identity["attrs"] = row{"visibility_subject_to_authorization": row{"value": "True"}}
	w.insert("archivedschema", row{"hash": "schema", "type": "questionnaire", "schema": asJSON(entries(row{"id": "step", "children": entries(
		field("title", "inputbox"), field("story", "textarea"), field("list", "selectbox"), field("radio", "multichoice"),
		field("ticks", "checkbox"), field("terms", "tos"), field("day", "date"), field("files", "fileupload"),
		field("people", "fieldgroup", field("job", "inputbox")), identity,
	)}))})
}

func (w *writer) answers(report string, group any, answers row) {
	for key, value := range answers {
		w.sequence++
		id := fmt.Sprint("answer", w.sequence)
		text, isLeaf := value.(string)
		w.insert("fieldanswer", row{
			"id": id, "internaltip_id": report, "key": key, "is_leaf": isLeaf, "value": text, "fieldanswergroup_id": since(w, 30, group, nil),
		})
		if group != nil && w.version <= 29 {
			w.insert("fieldanswergroup_fieldanswer", row{"fieldanswergroup_id": group, "fieldanswer_id": id})
		}
		list, _ := value.([]row)
		for number, entry := range list {
			inner := fmt.Sprint(id, "-", number)
			w.insert("fieldanswergroup", row{"id": inner, "fieldanswer_id": id, "number": number})
			w.answers(report, inner, entry)
		}
	}
}

func (w *writer) report(id string, number int, receiptHash string, answers row) {
	w.insert("internaltip", row{
		"id": id, "context_id": "context", "creation_date": longAgo, "update_date": longAgo,
		"expiration_date": "2016-04-01 00:00:00", "questionnaire_hash": "schema", "progressive": number,
	})
	w.insert("whistleblowertip", row{since(w, 35, "id", "internaltip_id"): id, "receipt_hash": receiptHash})
	for _, user := range []string{"editor", "counsel"} {
		w.insert("receivertip", row{
			"id": id + user, "internaltip_id": id, "receiver_id": user, "label": "label of " + user,
			"access_counter": 1, "last_access": longAgo, "can_access_whistleblower_identity": user == "counsel",
		})
	}
	w.insert("comment", row{
		"internaltip_id": id, "creation_date": longAgo, "content": "An old comment", "type": "receiver",
		since(w, 32, "author_id", "author"): since(w, 32, "editor", "The editor"),
	})
	w.answers(id, nil, answers)
}

func (w *writer) fullReport() {
	value := func(text string) []row { return entries(row{"value": text}) }
	w.report(ReportID, 0, w.hash(Receipt, "site salt"), row{
		"title": value("An old title"), "story": value("Zwei\nZeilen ü"), "list": value("a"), "radio": value("b"),
		"ticks": entries(row{"a": "False", "b": "True"}), "terms": value("True"), "day": value("2016-01-01T23:00:00.000Z"),
		"files": entries(row{}), "people": entries(row{"job": value("Clerk")}, row{"job": value("Driver")}),
		"stray": value("Unasked"), "who": entries(row{"name": value("The night porter")}),
	})
	// An identity that was given later leaves an empty one beside it.
	w.answers(ReportID, nil, row{"who": entries(row{})})
	for _, user := range []string{"editor", "counsel"} {
		w.insert("message", row{"receivertip_id": ReportID + user, "creation_date": longAgo, "content": "Only for " + user, "type": "whistleblower"})
	}
}

func (w *writer) files() {
	const folder = "/var/globaleaks/files/submission/"
	upload := func(name, path string, copies ...[3]string) {
		w.insert("internalfile", row{"id": name, "internaltip_id": ReportID, "name": name, "file_path": folder + path, "creation_date": longAgo})
		for _, c := range copies {
			w.insert("receiverfile", row{"internalfile_id": name, "receivertip_id": ReportID + c[0], "status": c[1], "file_path": folder + c[2]})
		}
	}
	forBoth := func(status, path string) [][3]string {
		return [][3]string{{"editor", status, path}, {"counsel", status, path}}
	}
	w.file("files/submission/a.plain", []byte(strings.Repeat("plain ", 200_000)))
	upload("plain.txt", "a.plain", forBoth("reference", "a.plain")...)
	w.file("files/submission/pgp_encrypted-b", []byte("as it is"))
	upload("external.txt", "b.aes", [3]string{"editor", "nokey", ""}, [3]string{"counsel", "encrypted", "pgp_encrypted-b"})
	w.undeliveredFile("c", "undelivered")
	upload("undelivered.txt", "c.aes")
	upload("lost.txt", "d.plain", forBoth("reference", "d.plain")...)
	upload("unavailable.txt", "e.aes", forBoth("unavailable", "")...)
	w.file("../outside", []byte("outside"))
	if w.err == nil {
		w.err = os.Symlink("../../../outside", filepath.Join(w.dir, "files/submission/f.plain"))
	}
	upload("link.txt", "f.plain", forBoth("reference", "../../../outside")...)
	if w.version >= 35 {
		w.file("files/submission/g.plain", []byte("a form"))
		w.insert("whistleblowerfile", row{"receivertip_id": ReportID + "editor", "name": "form.txt", "file_path": folder + "g.plain", "creation_date": longAgo})
	}
}
