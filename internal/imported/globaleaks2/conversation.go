package globaleaks2

import (
	"cmp"
	"fmt"
	"strings"

	"letterlock/internal/imported"
	"letterlock/protocol"
	"letterlock/wire"
)

const formerRecipient = "A former recipient"

func (t *tip) addConversation() {
	for _, old := range t.old.lookUp("comment", "internaltip_id", t.row.text("id")) {
		t.add(imported.Item{
			Kind: protocol.KindComment, CreatedAt: old.time("creation_date"), Author: t.commentAuthor(old),
			Readers: t.withWhistleblower(t.everyone()...), Body: old.text("content"),
		})
	}
	for _, a := range t.accesses {
		for _, old := range t.old.lookUp("message", "receivertip_id", a.text("id")) {
			t.addMessage(a, old, old.text("type") != "whistleblower", old.text("content"))
		}
		if label := strings.TrimSpace(a.text("label")); label != "" {
			t.add(imported.Item{Kind: protocol.KindLabel, Author: &a.user, Readers: a.only(), Body: label})
		}
		// Only the permission carries on as such. What was said stays with the recipient who asked.
		for _, old := range t.old.lookUp("identityaccessrequest", "receivertip_id", a.text("id")) {
			note := fmt.Sprintf("Asked to see the identity: %s\n\nOutcome: %s. %s", old.text("request_motivation"), old.text("reply"), old.text("reply_motivation"))
			t.add(imported.Item{Kind: protocol.KindNote, CreatedAt: old.time("request_date"), Author: &a.user, Readers: a.only(), Body: strings.TrimSpace(note)})
			if old.text("reply") == "pending" {
				t.omit(t.what, "%q must ask for the identity again, once the report is encrypted", a.user.Name)
			}
		}
	}
}

func (t *tip) addMessage(a access, old row, byRecipient bool, text string) {
	message := imported.Item{
		Kind: protocol.KindMessage, CreatedAt: old.time("creation_date"), RecipientID: cmp.Or(a.user.ID, "former"),
		Readers: t.withWhistleblower(a.only()...), Body: text,
	}
	if byRecipient {
		message.Author = &a.user
	}
	t.add(message)
}

// commentAuthor is nil for the whistleblower. Up to version 31 a comment has a name, and then an id.
func (t *tip) commentAuthor(old row) *wire.Reader {
	if old.text("type") == "whistleblower" {
		return nil
	}
	if user, found := t.users[old.text("author_id")]; found {
		return new(user.Reader())
	}
	name := cmp.Or(oneLine(old.text("author")), formerRecipient)
	var namesakes []wire.Reader
	for _, recipient := range t.Recipients {
		if recipient.Name == name {
			namesakes = append(namesakes, recipient.Reader)
		}
	}
	if len(namesakes) == 1 {
		return &namesakes[0]
	}
	return &wire.Reader{Name: name}
}
