package sitetest

import (
	"slices"

	"letterlock/client"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

// SealFor makes an item of an account.
func (w *Fixture) SealFor(reader *protocol.PublicKey, author *protocol.PrivateKey, kind protocol.Kind, body any) string {
	return Must(author.Seal(protocol.AccountPlace(kind), body, protocol.NewSessionKey(reader), []*protocol.PublicKey{reader}, w.Now()))
}

// EveryoneListed approves every key, and every member of the first channel.
func (w *Fixture) EveryoneListed() protocol.List {
	list := protocol.List{IssuedAt: w.Now(), ExpiresAt: w.Now().Add(30 * Day)}
	members, channel := w.Channel(), protocol.ListedChannel{}
	channel.ID = string(members.ID)
	for _, user := range Get[wire.StaffKeys](w, w.As("admin"), "/admin/keys").Keys {
		for _, armored := range []string{user.PublicKey, user.NextPublicKey} {
			if armored == "" || user.Role == wire.RoleAdmin {
				continue
			}
			person := protocol.NewListedPerson(string(user.ID), user.Name, string(user.Role), Must(protocol.ParsePublicKey(armored)))
			list.People = append(list.People, person)
			if slices.Contains(members.RecipientIDs, user.ID) {
				channel.Recipients = append(channel.Recipients, person.Fingerprint)
			}
			if slices.Contains(members.CustodianIDs, user.ID) {
				channel.Custodians = append(channel.Custodians, person.Fingerprint)
			}
		}
	}
	list.Channels = []protocol.ListedChannel{channel}
	return list
}

// Signed is the request that publishes a list under a site key.
func (w *Fixture) Signed(siteKey *protocol.PrivateKey, list protocol.List) wire.NewSignedList {
	document, signature, err := siteKey.SignList(list)
	Check(err)
	return wire.NewSignedList{
		SignedList: wire.SignedList{SiteKey: Must(siteKey.Public().Armor()), Document: document, Signature: signature},
		EncSiteKey: w.SealFor(w.As("admin").Key.Public(), siteKey, protocol.KindSiteKey, "the private half"),
	}
}

// NewKey makes a key of the kind that takes no time.
func (w *Fixture) NewKey() *protocol.PrivateKey {
	return Must(protocol.GenerateKey(protocol.Modern, w.Now()))
}

// Publish approves every key and the first channel's members.
func (w *Fixture) Publish(siteKey *protocol.PrivateKey) {
	Check(w.As("admin").Call(w.Ctx, "PUT /admin/signed-list", w.Signed(siteKey, w.EveryoneListed()), nil))
}

// ByLink returns a client that came by the verified link.
func (w *Fixture) ByLink(siteKey *protocol.PrivateKey) *client.Client {
	return client.New(w.HTTP.URL+"/#key="+string(siteKey.Public().Fingerprint()), w.HTTP.Client().Transport)
}
