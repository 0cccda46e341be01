package client_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"letterlock/client"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// These tests change the database behind the server's back.

// pinned signs a member of staff in by the verified link.
func pinned(w *sitetest.Fixture, siteKey *protocol.PrivateKey, username string) *client.Session {
	return Must(w.ByLink(siteKey).SignIn(w.Ctx, username, sitetest.Password))
}

func armored(key *protocol.PrivateKey) string { return Must(key.Public().Armor()) }

func is(w *sitetest.Fixture, err, want error) {
	w.T.Helper()
	if !errors.Is(err, want) {
		w.T.Errorf("got %v, want %v", err, want)
	}
}

// plant stores an item for the first recipient, as someone can who has only the database.
func plant(w *sitetest.Fixture, report sitetest.SentReport, kind protocol.Kind, key *protocol.PrivateKey, authorKey protocol.Fingerprint) {
	place := protocol.Place{Kind: kind, ReportID: report.ID, ID: protocol.NewID[protocol.ItemID]()}
	readers := []*protocol.PublicKey{w.As("first").Key.Public(), report.Whistleblower.Key.Public()}
	message := Must(protocol.ParseMessage(Must(key.Seal(place, "forged", protocol.NewSessionKey(), readers, w.Now()))))
	packets := Must(message.KeyPackets(readers))
	Check(w.App.Reports.DB.Write(w.Ctx, store.FirstSite, func(tx *store.Tx) error {
		return tx.AddItem(report.ID, store.Item{ID: place.ID, Kind: kind, AuthorKey: authorKey, Body: message.Body},
			map[store.Reader][]byte{store.UserReader(w.UserID("first")): packets[0], store.Whistleblower: packets[1]})
	}))
}

func addAuthor(w *sitetest.Fixture, report sitetest.SentReport, fingerprint protocol.Fingerprint, id wire.UserID, name, key string) {
	w.SQL(`INSERT INTO authors (site_id, report_id, fingerprint, user_id, name, public_key) VALUES (1, $1, $2, $3, $4, $5)`,
		report.ID, fingerprint, id, name, key)
}

// sendAsReleased sends a report whose answers have no header but the pin, as the first release did.
func sendAsReleased(w *sitetest.Fixture, siteKey *protocol.PrivateKey) sitetest.SentReport {
	report := w.SendReport(sitetest.Draft())
	Check(w.As("first").Call(w.Ctx, "DELETE "+report.Path, nil, nil))
	key := report.Whistleblower.Key
	readers := []*protocol.PublicKey{w.As("first").Key.Public(), w.As("second").Key.Public(), key.Public()}
	report.Request.EncAnswers = Must(key.SealAnswers(report.ID, map[string]any{"summary": "Old"}, siteKey.Public().Fingerprint(), readers, w.Now()))
	Check(w.Send(w.Ctx, report.Sealed))
	report.Whistleblower = Must(w.SignInByReceipt(w.Ctx, report.Receipt))
	return report
}

func TestOnlyTheKeyThatSignedTheAnswersIsWrittenTo(t *testing.T) {
	t.Parallel()
	for name, disguise := range map[string]func(*sitetest.Fixture, sitetest.SentReport){
		"a swapped key": func(*sitetest.Fixture, sitetest.SentReport) {},
		"and no answers": func(w *sitetest.Fixture, report sitetest.SentReport) {
			w.SQL(`DELETE FROM key_packets WHERE item_id = $1`, report.ID)
		},
		"and the true key passed off as the sealer of an import": func(w *sitetest.Fixture, report sitetest.SentReport) {
			addAuthor(w, report, "sealer", w.UserID("second"), "Second", report.Request.WBPublicKey)
			w.SQL(`UPDATE items SET sealed_by = 'sealer'`)
			w.SQL(`UPDATE reports SET sealed_by = 'sealer'`)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			w.QuickKeys()
			report, first := w.SendReport(sitetest.Draft()), w.As("first")
			w.SQL(`UPDATE reports SET wb_public_key = $1`, armored(w.NewKey()))
			disguise(w, report)

			is(w, first.Comment(w.Ctx, report.ID, "secret"), client.ErrUnverified)
			is(w, first.Message(w.Ctx, report.ID, "", "secret"), client.ErrUnverified)
			is(w, first.AddFile(w.Ctx, report.ID, sitetest.Attachment("secret")), client.ErrUnverified)
			w.Equal(w.Count("items")+w.Count("uploads"), 1)
			Check(first.Note(w.Ctx, report.ID, "The recipients can still warn each other."))
		})
	}
}

func TestATextUnderASwappedKeyIsNotTheWhistleblowers(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, forger := w.SendReport(sitetest.Draft()), w.NewKey()
	plant(w, report, protocol.KindNote, report.Whistleblower.Key, "")
	is(w, Must(w.As("first").Report(w.Ctx, report.ID)).Notes[0].Err, protocol.ErrNotGenuine)

	w.SQL(`UPDATE reports SET wb_public_key = $1`, armored(forger))
	plant(w, report, protocol.KindComment, forger, "")
	opened := Must(w.As("first").Report(w.Ctx, report.ID))
	is(w, opened.Answers.Err, protocol.ErrNotGenuine)
	is(w, opened.Comments[0].Err, client.ErrUnverifiedAuthor)
}

func TestAPinnedClientDoubtsAnAuthorWhoWasNeverApproved(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	siteKey, forger := w.NewKey(), w.NewKey()
	w.Publish(siteKey)
	report := w.SendReport(sitetest.Draft())
	second := w.As("second").Key
	// A new key under a colleague's fingerprint, a colleague under another's name, and the whistleblower as staff.
	addAuthor(w, report, second.Public().Fingerprint(), w.UserID("second"), "Second", armored(forger))
	addAuthor(w, report, "renamed", w.UserID("outsider"), "Outsider", armored(second))
	addAuthor(w, report, "mirrored", "", "Second", report.Request.WBPublicKey)
	plant(w, report, protocol.KindComment, forger, second.Public().Fingerprint())
	plant(w, report, protocol.KindComment, second, "renamed")
	plant(w, report, protocol.KindComment, report.Whistleblower.Key, "mirrored")
	Check(w.As("first").Comment(w.Ctx, report.ID, "true"))

	for _, reader := range []*client.Session{pinned(w, siteKey, "first"), Must(w.ByLink(siteKey).SignInByReceipt(w.Ctx, report.Receipt))} {
		comments := Must(reader.Report(w.Ctx, report.ID)).Comments
		for _, forged := range comments[:3] {
			is(w, forged.Err, client.ErrUnverifiedAuthor)
			is(w, forged.Err, protocol.ErrNotGenuine)
			w.Equal(forged.Body+"|"+forged.DespiteDoubt().Body, "|forged")
		}
		w.Equal(sitetest.Texts(comments[3:]), "true")
	}
}

func TestWhatWasWrittenUnderAnApprovedKeyStaysVerified(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*sitetest.Fixture, *protocol.PrivateKey){
		"a reset": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			Check(w.ResetRequest("second")())
			w.Claim("second")
		},
		"a deletion": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			Check(w.AsAdmin("DELETE "+w.UserPath("second"), nil))
		},
		"a new name": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			Check(w.AsAdmin("PUT "+w.UserPath("second"), sitetest.RecipientNamed("renamed")))
		},
		"a replacement": func(w *sitetest.Fixture, siteKey *protocol.PrivateKey) {
			next := w.BeginNextKey("second")
			w.Publish(siteKey)
			w.MovePackets("second", next)
			Check(w.As("second").Call(w.Ctx, "PUT /me/key", w.KeyChange("second", next), nil))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			w.QuickKeys()
			siteKey, report := w.NewKey(), w.SendReport(sitetest.Draft())
			Check(w.As("second").Comment(w.Ctx, report.ID, "before the list"))
			Check(w.AsAdmin("PUT "+w.UserPath("second"), wire.UserDetails{Username: "second", Name: "Corrected", Role: wire.RoleRecipient}))
			w.Publish(siteKey)
			w.Publish(siteKey)
			w.Equal(w.Count("former_lists"), 0)

			change(w, siteKey)
			w.Publish(siteKey)
			w.Publish(siteKey)
			w.Equal(w.Count("former_lists"), 1)
			reader := pinned(w, siteKey, "first")
			w.Equal(sitetest.Texts(Must(reader.Report(w.Ctx, report.ID)).Comments), "before the list")
			if name == "a new name" {
				return
			}

			// The former list counts only as the site key signed it.
			w.SQL(`UPDATE former_lists SET document = document || ' '`)
			is(w, Must(reader.Report(w.Ctx, report.ID)).Comments[0].Err, client.ErrUnverifiedAuthor)
		})
	}
}

func TestAFormerKeyIsNotEncryptedTo(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	siteKey, report, old := w.NewKey(), w.SendReport(sitetest.Draft()), w.Reader("second")
	w.Publish(siteKey)
	Check(w.ResetRequest("second")())
	w.Publish(siteKey)
	is(w, pinned(w, siteKey, "first").Grant(w.Ctx, report.ID, old, false), client.ErrUnverified)
}

func TestChangedQuestionsAreNoticed(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	const swap = `UPDATE questionnaire_versions SET document = replace(document, $1, $2)`
	asked := Must(w.Site(w.Ctx)).Channels[0]
	before := w.SendReport(sitetest.Draft())
	opened := Must(w.As("first").Report(w.Ctx, before.ID))
	Check(opened.Answers.Err)
	w.Equal(fmt.Sprint(opened.Sent.ChannelID, opened.Sent.RecipientIDs), fmt.Sprint(asked.ID, before.Request.RecipientIDs))

	w.SQL(swap, "What happened?", "What did you make up?")
	during := w.SendReport(sitetest.Draft())
	answers := Must(w.As("first").Report(w.Ctx, before.ID)).Answers
	is(w, answers.Err, client.ErrQuestionsChanged)
	w.Equal(fmt.Sprint(answers.Body, answers.DespiteDoubt().Body), "map[] map[summary:A title]")

	// What counts is what the person was asked, and not what the site has when they send.
	draft := sitetest.Draft()
	draft.Asked = &asked
	slow := w.SendReport(draft)
	w.SQL(swap, "What did you make up?", "What happened?")
	is(w, Must(w.As("first").Report(w.Ctx, during.ID)).Answers.Err, client.ErrQuestionsChanged)
	Check(Must(w.As("first").Report(w.Ctx, slow.ID)).Answers.Err)
}

// moveToUnguardedChannel puts every report into a listed channel that has no custodians.
func moveToUnguardedChannel(w *sitetest.Fixture, siteKey *protocol.PrivateKey) {
	var other wire.AdminChannel
	details := wire.ChannelDetails{Name: wire.Text{"en": "Other"}, AccessDays: 1, AskIdentity: true, RecipientIDs: []wire.UserID{w.UserID("first")}}
	Check(w.As("admin").Call(w.Ctx, "POST /admin/channels", details, &other))
	w.Publish(siteKey)
	w.SQL(`UPDATE reports SET channel_id = $1`, other.ID)
}

func TestCustodiansCannotBeHiddenFromALaterIdentity(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.QuickKeys()
	w.UseCustodian(w.UserID("custodian"))
	siteKey, identity := w.NewKey(), protocol.Identity{Name: "Ada"}
	w.Publish(siteKey)
	report, released := w.SendReport(sitetest.Draft()), sendAsReleased(w, siteKey)
	byLink := Must(w.ByLink(siteKey).SignInByReceipt(w.Ctx, report.Receipt))

	w.SQL(`DELETE FROM channel_members WHERE user_id = $1`, w.UserID("custodian"))
	is(w, byLink.GiveIdentity(w.Ctx, report.ID, identity), client.ErrUnverified)
	w.UseCustodian(w.UserID("custodian"))

	moveToUnguardedChannel(w, siteKey)
	for _, whistleblower := range []*client.Session{byLink, report.Whistleblower, released.Whistleblower} {
		is(w, whistleblower.GiveIdentity(w.Ctx, whistleblower.ReportID, identity), client.ErrUnverified)
	}
	w.Equal(w.Count("items"), 2)
	is(w, Must(w.As("first").Report(w.Ctx, report.ID)).Answers.Err, client.ErrChannelChanged)
}

func TestAReportOfTheFirstReleaseOpensAndTakesReplies(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	w.UseCustodian(w.UserID("custodian"))
	siteKey := w.NewKey()
	w.Publish(siteKey)
	report, first := sendAsReleased(w, siteKey), pinned(w, siteKey, "first")
	Check(first.Comment(w.Ctx, report.ID, "A reply"))
	Check(report.Whistleblower.GiveIdentity(w.Ctx, report.ID, protocol.Identity{Name: "Ada"}))
	for _, reader := range []*client.Session{first, report.Whistleblower} {
		opened := Must(reader.Report(w.Ctx, report.ID))
		w.Equal(fmt.Sprint(opened.Answers.Body, opened.Sent == nil, sitetest.Texts(opened.Comments)), "map[summary:Old] trueA reply")
	}
}

func TestPlaintextIsNeverMixedIntoASignedReport(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report := w.SendReport(sitetest.Draft())
	w.SQL(`UPDATE reports SET legacy = 1`)
	Check(w.As("second").CloseLegacy(w.Ctx, report.ID, "unsigned"))

	own := Must(report.Whistleblower.Report(w.Ctx, report.ID))
	Check(own.Answers.Err)
	is(w, own.Comments[0].Err, client.ErrNotAReader)
	is(w, Must(w.As("first").Report(w.Ctx, report.ID)).Answers.Err, client.ErrNotAReader)
}

func TestAHookCanRefuseReadersWhoWereAdded(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, refusal := w.SendReport(sitetest.Draft()), errors.New("not those")
	w.SQL(`INSERT INTO report_recipients (site_id, report_id, user_id, report_number) SELECT 1, id, $1, number FROM reports`, w.UserID("outsider"))
	Check(report.Whistleblower.Comment(w.Ctx, report.ID, "Without a hook, it goes to whoever reads the report now."))

	w.ConfirmReaders = func(_ context.Context, readers client.Readers) error {
		if slices.ContainsFunc(readers.Recipients, func(r wire.Reader) bool { return r.Name == "Outsider" }) {
			return refusal
		}
		return nil
	}
	is(w, report.Whistleblower.Comment(w.Ctx, report.ID, "secret"), refusal)
	is(w, report.Whistleblower.AddFile(w.Ctx, report.ID, sitetest.Attachment("secret")), refusal)
	is(w, w.As("first").Note(w.Ctx, report.ID, "secret"), refusal)
	w.Equal(w.Count("items")+w.Count("uploads"), 2)
	Check(report.Whistleblower.Message(w.Ctx, report.ID, w.UserID("first"), "private"))
}

func TestAnswersThatAreReplacedDuringASessionDoNotRedirectItsReplies(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, first, forger := w.SendReport(sitetest.Draft()), w.As("first"), w.NewKey()
	Check(Must(first.Report(w.Ctx, report.ID)).Answers.Err)

	readers := []*protocol.PublicKey{first.Key.Public()}
	message := Must(protocol.ParseMessage(Must(forger.SealAnswers(report.ID, map[string]any{}, "", readers, w.Now()))))
	w.SQL(`UPDATE items SET body = $1`, message.Body)
	w.SQL(`UPDATE key_packets SET packet = $1`, Must(message.KeyPackets(readers))[0])
	w.SQL(`UPDATE reports SET wb_public_key = $1`, armored(forger))
	is(w, first.Comment(w.Ctx, report.ID, "secret"), client.ErrUnverified)
	is(w, Must(first.Report(w.Ctx, report.ID)).Answers.Err, client.ErrUnverifiedAuthor)
}

func TestWhatARecipientOnlyEncryptedIsNotTheirOwnText(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	siteKey, report, first := w.NewKey(), w.SendReport(sitetest.Draft()), w.As("first")
	w.Publish(siteKey)
	// The report is passed off as imported, with a planted comment, and the recipient encrypts it.
	w.SQL(`UPDATE reports SET legacy = 1`)
	w.SQL(`UPDATE items SET body = $1`, []byte(`{}`))
	w.SQL(`UPDATE key_packets SET packet = $1`, []byte{0})
	Check(w.As("second").CloseLegacy(w.Ctx, report.ID, "planted"))
	Check(first.SealLegacy(w.Ctx, report.ID))
	comment := func() client.Item[string] {
		return Must(pinned(w, siteKey, "second").Report(w.Ctx, report.ID)).Comments[0]
	}
	Check(comment().Err)

	w.SQL(`UPDATE items SET author_key = '' WHERE kind = 'comment'`)
	is(w, comment().Err, protocol.ErrNotGenuine)
	w.SQL(`UPDATE items SET author_key = sealed_by, sealed_by = '' WHERE kind = 'comment'`)
	w.Equal(comment().DespiteDoubt().Err, protocol.ErrNotGenuine)
}

func TestAReportCannotBePassedOffAsASealedImport(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, forger := w.SendReport(sitetest.Draft()), w.NewKey()
	Check(w.As("second").Comment(w.Ctx, report.ID, "Second's own words"))
	addAuthor(w, report, "sealer", w.UserID("second"), "Second", report.Request.WBPublicKey)
	w.SQL(`UPDATE items SET sealed_by = author_key, author_key = ''`)
	w.SQL(`UPDATE reports SET sealed_by = 'sealer', wb_public_key = $1`, armored(forger))
	plant(w, report, protocol.KindComment, forger, "")

	opened := Must(w.As("first").Report(w.Ctx, report.ID))
	w.Equal(opened.Answers.Err, protocol.ErrNotGenuine)
	w.Equal(len(opened.Comments), 2)
	for _, comment := range opened.Comments {
		is(w, comment.Err, client.ErrUnverifiedAuthor)
	}
}
