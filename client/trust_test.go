package client_test

import (
	"errors"
	"testing"
	"time"

	"letterlock/client"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func unverified(w *sitetest.Fixture, err error) {
	w.T.Helper()
	if !errors.Is(err, client.ErrUnverified) {
		w.T.Errorf("got %v, want a refusal to encrypt", err)
	}
}

func TestPinnedClientsRefuseAChangedDatabase(t *testing.T) {
	t.Parallel()
	replaceList := func(w *sitetest.Fixture, signed wire.NewSignedList) {
		w.SQL(`UPDATE signed_lists SET site_key = $1, document = $2, signature = $3`, signed.SiteKey, signed.Document, signed.Signature)
	}
	for name, tamper := range map[string]func(*sitetest.Fixture, *protocol.PrivateKey){
		"a swapped key": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			w.SQL(`UPDATE users SET public_key = $1 WHERE username = 'second'`, Must(w.NewKey().Public().Armor()))
		},
		"a swapped name": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			w.SQL(`UPDATE users SET signed_name = 'First' WHERE username = 'second'`)
		},
		"a custodian made a recipient": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			w.SQL(`UPDATE users SET role = 'recipient' WHERE username = 'custodian'`)
			for _, table := range []string{"channel_members", "signed_members"} {
				w.SQL(`INSERT INTO `+table+` SELECT 1, id, $1 FROM channels`, w.UserID("custodian"))
			}
			w.SQL(`INSERT INTO report_recipients (site_id, report_id, user_id, report_number) SELECT 1, id, $1, number FROM reports`, w.UserID("custodian"))
		},
		"an edited list": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			w.SQL(`UPDATE signed_lists SET document = document || ' '`)
		},
		"an expired list": func(w *sitetest.Fixture, siteKey *protocol.PrivateKey) {
			list := w.EveryoneListed()
			list.ExpiresAt = w.Now().Add(-time.Minute)
			replaceList(w, w.Signed(siteKey, list))
		},
		"an expired list, and the server's clock put back": func(w *sitetest.Fixture, siteKey *protocol.PrivateKey) {
			list := w.EveryoneListed()
			list.ExpiresAt = w.Now().Add(-time.Minute)
			replaceList(w, w.Signed(siteKey, list))
			w.Ahead.Add(-int64(2 * time.Minute))
		},
		"another site key": func(w *sitetest.Fixture, _ *protocol.PrivateKey) {
			replaceList(w, w.Signed(w.NewKey(), w.EveryoneListed()))
		},
		"no list": func(w *sitetest.Fixture, _ *protocol.PrivateKey) { w.SQL(`DELETE FROM signed_lists`) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := sitetest.New(t)
			siteKey := w.NewKey()
			w.Publish(siteKey)
			first := w.As("first")
			pin := w.SealFor(first.Key.Public(), first.Key, protocol.KindOwnData, protocol.OwnData{SiteKey: siteKey.Public().Fingerprint()})
			Check(first.Call(w.Ctx, "PUT /me/own-data", wire.OwnData{EncOwnData: pin}, nil))
			first = Must(w.SignIn(w.Ctx, "first", sitetest.Password))
			sealed := Must(w.ByLink(siteKey).Submit(w.Ctx, sitetest.Draft()))
			// They come back without the link.
			whistleblower := Must(w.SignInByReceipt(w.Ctx, sealed.Receipt))
			Check(whistleblower.Comment(w.Ctx, sealed.Request.ID, "before"))
			Check(first.Note(w.Ctx, sealed.Request.ID, "before"))

			tamper(w, siteKey)

			_, err := w.ByLink(siteKey).Submit(w.Ctx, sitetest.Draft())
			unverified(w, err)
			unverified(w, whistleblower.Comment(w.Ctx, sealed.Request.ID, "after"))
			unverified(w, whistleblower.AddFile(w.Ctx, sealed.Request.ID, sitetest.Attachment("after")))
			unverified(w, first.Note(w.Ctx, sealed.Request.ID, "after"))
		})
	}
}

func TestAnApprovedKeyIsGoodOnlyForItsChannel(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	siteKey := w.NewKey()
	w.Publish(siteKey)
	w.ChangeChannel(func(c *wire.ChannelDetails) { c.RecipientIDs = append(c.RecipientIDs, w.UserID("outsider")) })
	w.Equal(len(Must(w.ByLink(siteKey).Submit(w.Ctx, sitetest.Draft())).Request.RecipientIDs), 2)
	w.SQL(`INSERT INTO signed_members SELECT 1, id, $1 FROM channels`, w.UserID("outsider"))
	_, err := w.ByLink(siteKey).Submit(w.Ctx, sitetest.Draft())
	unverified(w, err)
}

func TestAMangledLinkIsNotAPlainOne(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	siteKey := w.NewKey()
	w.Publish(siteKey)
	for _, fragment := range []string{"key=", "ke", "key=" + string(siteKey.Public().Fingerprint()[:63])} {
		_, err := client.New(w.HTTP.URL+"#"+fragment, w.HTTP.Client().Transport).Submit(w.Ctx, sitetest.Draft())
		unverified(w, err)
	}
}
