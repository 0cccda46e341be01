package client

import (
	"cmp"
	"context"
	"slices"

	"letterlock/protocol"
	"letterlock/wire"
)

// verifiedReport is a report whose answers have been checked. Everything that reads from or writes to an existing
// report starts from one, and only [Session.verifyReport] makes it.
type verifiedReport struct {
	session *Session
	// stored is the server's word.
	stored wire.Report
	trust  *trust
	// whistleblower is the key that signed the answers, or our own. It is nil if no key is known to be theirs.
	whistleblower *protocol.PublicKey
	// sent is nil unless the answers have it.
	sent *protocol.Sent
	// sealedAnswers is the header of an imported report's answers. It is nil unless they verify as imported.
	sealedAnswers *protocol.Header
	// knownAuthors holds the keys in stored.Authors that may be shown as their authors'.
	knownAuthors map[protocol.Fingerprint]bool
}

func (s *Session) verifyReport(ctx context.Context, id protocol.ReportID) (*verifiedReport, error) {
	r := &verifiedReport{session: s}
	if err := s.Call(ctx, "GET "+reportPath(id), nil, &r.stored); err != nil {
		return nil, err
	}
	// Items are checked against the report that was asked for, whatever the reply claims to be.
	r.stored.ID = id
	if s.isWhistleblower() {
		r.trust = s.client.newTrust(s.whistleblowerPins(r.stored))
		// An imported report's whistleblower has no key, and loses access when it is encrypted.
		if s.Key != nil {
			r.stored.Legacy, r.stored.SealedBy, r.whistleblower = false, "", s.Key.Public()
		}
	} else {
		r.trust = s.client.newTrust(s.staffPins())
	}
	if !r.isPlaintext() {
		r.verifyAnswers()
	}
	return r, nil
}

// verifyAnswers takes the key that signed the answers for the whistleblower's, unless
// they have been replaced, together with their key, since the session first saw them.
func (r *verifiedReport) verifyAnswers() {
	answers, _, err := r.verifyItem(protocol.KindAnswers, answersItem(r.stored))
	if err != nil {
		return
	}
	if r.isSealedImport() {
		r.sealedAnswers = &answers.Header
		return
	}
	key := r.claimedWhistleblower()
	if first, _ := r.session.firstSigners.LoadOrStore(r.stored.ID, key.Fingerprint()); first == key.Fingerprint() {
		r.whistleblower, r.sent = key, answers.Sent
	}
}

func (r *verifiedReport) isPlaintext() bool    { return r.stored.Legacy }
func (r *verifiedReport) isSealedImport() bool { return r.stored.SealedBy != "" }

func (r *verifiedReport) channelChanged() bool {
	return r.sent != nil && r.sent.ChannelID != string(r.stored.ChannelID)
}

// claimedWhistleblower returns the key to check the whistleblower's items with, or nil if that is unreadable.
func (r *verifiedReport) claimedWhistleblower() *protocol.PublicKey {
	if r.whistleblower != nil {
		return r.whistleblower
	}
	return parseOrNil(r.stored.WBPublicKey)
}

// checkAuthors finds out whose keys the pinned site key has approved.
func (r *verifiedReport) checkAuthors(ctx context.Context) error {
	r.knownAuthors = map[protocol.Fingerprint]bool{}
	for _, author := range r.stored.Authors {
		// An item is checked with the first entry that has its fingerprint, so a later one must not vouch for it.
		if _, checked := r.knownAuthors[author.Fingerprint]; checked {
			continue
		}
		known, err := r.trust.onceApproved(ctx, r.session, author.Reader)
		if err != nil {
			return err
		}
		r.knownAuthors[author.Fingerprint] = known
	}
	return nil
}

// verifyItem checks an item's signature and place. isKnown says whether the key that signed it is known to be its author's.
func (r *verifiedReport) verifyItem(kind protocol.Kind, stored wire.Item) (item protocol.Verified, isKnown bool, err error) {
	if stored.EncBody == "" || r.session.Key == nil {
		return item, false, ErrNotAReader
	}
	key, isKnown := r.signerOf(kind, stored)
	if key == nil {
		return item, false, protocol.ErrNotGenuine
	}
	item, err = r.session.Key.Verify(stored.EncBody, protocol.Place{Kind: kind, ReportID: r.stored.ID, ID: stored.ID}, key)
	if err != nil {
		return item, false, err
	}
	if !r.isSealedImport() || stored.SealedBy == "" {
		// What a recipient only encrypted must never pass for their own words.
		if item.Imported != nil {
			return protocol.Verified{}, false, protocol.ErrNotGenuine
		}
		return item, isKnown, nil
	}
	if item.Sent != nil || (item.Imported != nil && item.Imported.AuthorKey != stored.AuthorKey) {
		return protocol.Verified{}, false, protocol.ErrNotGenuine
	}
	// The first release marked nothing that it sealed, and so not the answers either.
	return item, isKnown && r.sealedAnswers != nil && (item.Imported != nil || r.sealedAnswers.Imported == nil), nil
}

// signerOf returns nil if the server names no key that could have written the item.
func (r *verifiedReport) signerOf(kind protocol.Kind, item wire.Item) (key *protocol.PublicKey, isKnown bool) {
	signer, side := item.AuthorKey, protocol.FromRecipient
	if signer == "" {
		side = protocol.FromWhistleblower
	}
	if _, mayWrite := kind.Readers(side, false); !mayWrite {
		return nil, false
	}
	if r.isSealedImport() {
		// The recipient who encrypted an imported item signed it in its author's place.
		signer = cmp.Or(item.SealedBy, signer)
	}
	if signer == "" {
		// The server signed what it sealed of an import, with a key that nothing vouches for.
		return r.claimedWhistleblower(), r.whistleblower != nil || (r.sealedAnswers != nil && !r.trust.isPinned())
	}
	i := slices.IndexFunc(r.stored.Authors, func(author wire.Author) bool { return author.Fingerprint == signer })
	if i < 0 {
		return nil, false
	}
	return parseOrNil(r.stored.Authors[i].PublicKey), r.knownAuthors[signer]
}

func answersItem(report wire.Report) wire.Item {
	return wire.Item{
		ID: protocol.ItemID(report.ID), CreatedAt: report.CreatedAt, EncBody: report.EncAnswers,
		LegacyBody: report.LegacyAnswers, SealedBy: report.SealedBy, ReaderIDs: report.RecipientIDs,
	}
}

// itemsByKind returns the answers and every listed item, and so all but the identity's.
func (r *verifiedReport) itemsByKind() map[protocol.Kind][]wire.Item {
	items := map[protocol.Kind][]wire.Item{protocol.KindAnswers: {answersItem(r.stored)}}
	for kind, list := range r.stored.Lists() {
		items[kind] = *list
	}
	return items
}
