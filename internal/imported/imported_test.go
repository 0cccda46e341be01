package imported_test

import (
	"slices"
	"testing"

	"letterlock/client"
	"letterlock/internal/imported/globaleaks2/oldsite"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestImportedPlaintextGoesWithItsLastReader(t *testing.T) {
	t.Parallel()
	w := sitetest.NewImported(t, sitetest.WriteOldSite(t, 38))
	// Nothing expires by its date in this test.
	w.SQL(`UPDATE reports SET expires_at = NULL`)
	editor, counsel := w.ClaimOld("editor", oldsite.Password), w.ClaimOld("counsel@example.org", oldsite.Password)
	admin := w.ClaimOld("admin", oldsite.Password)
	remove := func(id wire.UserID) { Check(admin.Call(w.Ctx, "DELETE /admin/users/"+string(id), nil, nil)) }

	w.Equal(w.Holds([]byte("external.txt.pgp")), true)
	remove(counsel.User.ID)
	w.Equal(w.Holds([]byte("Only for counsel")), false)
	w.Equal(w.Holds([]byte("label of counsel")), false)
	w.Equal(w.Holds([]byte("external.txt.pgp")), false)
	w.Equal(w.OldView(editor), sitetest.EditorView)

	remove(editor.User.ID)
	w.Sweep()
	w.Equal(sitetest.Texts(Must(Must(w.SignInByReceipt(w.Ctx, oldsite.Receipt)).Report(w.Ctx, sitetest.OldReport)).Comments), "An old comment")
	w.Wait(365 * sitetest.Day)
	w.Sweep()
	w.Equal(w.Holds([]byte("An old title"), []byte("An old comment"), []byte("night porter")), false)
	w.Equal(len(w.Blobs()), 0)
}

func TestOldReportsTakeOneCommentAndExpire(t *testing.T) {
	t.Parallel()
	w := sitetest.NewImported(t, sitetest.WriteOldSite(t, 38))
	path := "/reports/" + string(sitetest.OldReport)
	for _, hash := range []string{w.Secret("editor", oldsite.Password).Passphrase, Must(protocol.Derive(oldsite.Receipt, "site salt", 14)).Passphrase} {
		w.Equal(w.Holds([]byte(hash)), false)
	}
	Check(w.SignInError("Editor", "globaleaks"))
	w.Wait(29 * sitetest.Day)
	w.Sweep()
	w.Refused(w.SignInError("Editor", "globaleaks"), 401, "account_lapsed")
	editor := w.ClaimOld("editor", oldsite.Password)
	w.Refused(editor.Call(w.Ctx, "DELETE "+path, nil, nil), 409, "legacy_report")
	w.Refused(editor.Call(w.Ctx, "POST "+path+"/comments", w.SealItem(editor, protocol.KindComment, sitetest.OldReport, "x", editor), nil), 409, "legacy_report")
	Check(editor.CloseLegacy(w.Ctx, sitetest.OldReport, "Goodbye"))
	w.Refused(editor.CloseLegacy(w.Ctx, sitetest.OldReport, "Again"), 409, "closed_already")
	w.Equal(sitetest.Texts(Must(Must(w.SignInByReceipt(w.Ctx, oldsite.Receipt)).Report(w.Ctx, sitetest.OldReport)).Comments), "An old comment|Goodbye")
	w.Wait(2 * sitetest.Day)
	w.Sweep()
	w.Equal(w.Holds([]byte("An old title")), false)
	w.Equal(len(w.Blobs()), 0)
}

func TestSealingKeepsEveryonesViewAndErasesThePlaintext(t *testing.T) {
	t.Parallel()
	w := sitetest.NewImported(t, sitetest.WriteOldSite(t, 38))
	editor := w.ClaimOld("editor", oldsite.Password)
	w.Refused(editor.Call(w.Ctx, "POST /reports/"+string(sitetest.OldReport)+"/sealing", wire.Sealing{Items: []wire.NewItem{w.SealItem(editor, "", "", "x", editor)}}, nil), 409, "keys_missing")
	counsel := w.ClaimOld("counsel@example.org", oldsite.Password)
	w.Refused(editor.SealLegacy(w.Ctx, sitetest.OldReport), 409, "custodian_missing")
	w.Sessions["admin"] = w.ClaimOld("admin", oldsite.Password)
	w.UseCustodian(w.ClaimOld("keeper", oldsite.Password).User.ID)
	Check(editor.SealLegacy(w.Ctx, sitetest.OldReport))

	for _, text := range []string{"An old title", "An old comment", "Only for", "label of", "night porter", "plain.txt", "external.txt", "session_key"} {
		w.Equal(w.Holds([]byte(text)), false)
	}
	w.Equal(w.OldView(editor), sitetest.EditorView)
	w.Equal(w.OldView(counsel), sitetest.CounselView)
	for session, hasOuterKey := range map[*client.Session]bool{editor: false, counsel: true} {
		w.Equal(sitetest.Get[wire.Report](w, session, "/reports/"+string(sitetest.OldReport)).Identity.Outer != nil, hasOuterKey)
	}
	_, err := w.SignInByReceipt(w.Ctx, oldsite.Receipt)
	w.Refused(err, 401, "wrong_receipt")
	Check(editor.Comment(w.Ctx, sitetest.OldReport, "An ordinary report now"))
	w.Refused(editor.CloseLegacy(w.Ctx, sitetest.OldReport, "plaintext"), 409, "not_legacy")
}

func TestASealedReportIsMeasuredByItsCiphertextAlone(t *testing.T) {
	t.Parallel()
	w := sitetest.NewImported(t, sitetest.WriteOldSite(t, 38))
	editor, counsel := w.ClaimOld("editor", oldsite.Password), w.ClaimOld("counsel@example.org", oldsite.Password)
	w.Sessions["admin"] = w.ClaimOld("admin", oldsite.Password)
	w.UseCustodian(w.ClaimOld("keeper", oldsite.Password).User.ID)
	Check(editor.SealLegacy(w.Ctx, sitetest.OldReport))
	for _, session := range []*client.Session{editor, counsel} {
		size := func() int64 {
			rows := sitetest.Get[wire.InboxPage](w, session, "/inbox").Rows
			return rows[slices.IndexFunc(rows, func(row wire.InboxRow) bool { return row.ID == sitetest.OldReport })].Size
		}
		afterSealing := size()
		// A read mark has the report measured anew.
		Check(session.Call(w.Ctx, "PUT /reports/"+string(sitetest.OldReport)+"/read", wire.ReadMark{}, nil))
		w.Equal(afterSealing, size())
	}
}
