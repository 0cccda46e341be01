package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"letterlock/protocol"
	"letterlock/wire"
)

// Readers are the people whom a new item is about to be encrypted to, besides its author.
type Readers struct {
	Report        protocol.ReportID
	Kind          protocol.Kind
	Recipients    []wire.Reader
	Custodians    []wire.Reader
	Whistleblower bool
}

// writer encrypts items for one report. It comes from a [verifiedReport], or from [Client.Seal] for a new one.
type writer struct {
	client   *Client
	report   protocol.ReportID
	approved approval
	key      *protocol.PrivateKey
	side     protocol.Side
	// userID is a recipient's own.
	userID                 wire.UserID
	recipients, custodians []wire.Reader
	whistleblowerHasAccess bool
	// whistleblower is nil if no key is known to be theirs.
	whistleblower *protocol.PublicKey
}

func (r *verifiedReport) writer(ctx context.Context) (writer, error) {
	s := r.session
	if r.isPlaintext() || s.Key == nil {
		return writer{}, errors.New("an imported report takes only a closing comment, until it is encrypted")
	}
	side := protocol.FromRecipient
	if s.isWhistleblower() {
		side = protocol.FromWhistleblower
	}
	approved, err := r.trust.current(ctx)
	return writer{
		client: s.client, report: r.stored.ID, approved: approved, key: s.Key, side: side, userID: s.User.ID,
		recipients: r.stored.Recipients, custodians: r.stored.Identity.Custodians,
		whistleblowerHasAccess: r.stored.WBHasAccess, whistleblower: r.whistleblower,
	}, err
}

// readerKeys returns the checked keys that a new item must be encrypted to. A message is to or from recipient.
func (w writer) readerKeys(ctx context.Context, kind protocol.Kind, recipient wire.UserID) ([]*protocol.PublicKey, error) {
	rule, mayWrite := kind.Readers(w.side, len(w.custodians) > 0)
	if !mayWrite {
		// This is how the server refuses it.
		return nil, &wire.Problem{Status: http.StatusNotFound, Code: "not_found", Detail: fmt.Sprintf("You cannot write an item of kind %s.", kind)}
	}
	byRecipient := w.side == protocol.FromRecipient
	readers := Readers{Report: w.report, Kind: kind, Whistleblower: rule.Whistleblower && byRecipient && w.whistleblowerHasAccess}
	for _, other := range w.recipients {
		isOwn := byRecipient && other.ID == w.userID
		if !isOwn && (rule.Recipients || (rule.OneRecipient && !byRecipient && other.ID == recipient)) {
			readers.Recipients = append(readers.Recipients, other)
		}
	}
	if rule.Custodians {
		readers.Custodians = w.custodians
	}
	keys, err := w.checkedKeys(readers)
	if err != nil {
		return nil, err
	}
	if w.client.ConfirmReaders != nil {
		if err := w.client.ConfirmReaders(ctx, readers); err != nil {
			return nil, err
		}
	}
	if byRecipient || rule.Whistleblower {
		keys = append(keys, w.key.Public())
	}
	return keys, nil
}

func (w writer) checkedKeys(readers Readers) ([]*protocol.PublicKey, error) {
	recipients, err := w.approved.keys(readers.Recipients, wire.RoleRecipient)
	if err != nil {
		return nil, err
	}
	custodians, err := w.approved.keys(readers.Custodians, wire.RoleCustodian)
	if err != nil {
		return nil, err
	}
	keys := slices.Concat(recipients, custodians)
	if !readers.Whistleblower {
		return keys, nil
	}
	if w.whistleblower == nil {
		return nil, fmt.Errorf("%w: the whistleblower's key is not the one that signed the answers", ErrUnverified)
	}
	return append(keys, w.whistleblower), nil
}

// newItem is an item before it is encrypted.
type newItem struct {
	kind protocol.Kind
	// id is picked at random if it is empty.
	id protocol.ItemID
	// recipient is whom a message is to or from.
	recipient wire.UserID
	header    protocol.Header
	body      any
}

func (w writer) seal(ctx context.Context, item newItem) (wire.NewItem, error) {
	readers, err := w.readerKeys(ctx, item.kind, item.recipient)
	if err != nil {
		return wire.NewItem{}, err
	}
	return w.sealFor(readers, item, protocol.NewSessionKey(readers...))
}

func (w writer) sealFor(readers []*protocol.PublicKey, item newItem, session protocol.SessionKey) (wire.NewItem, error) {
	place := protocol.Place{Kind: item.kind, ReportID: w.report, ID: cmp.Or(item.id, protocol.NewID[protocol.ItemID]())}
	armored, err := w.key.SealWithHeader(place, item.header, item.body, session, readers, w.client.serverTime())
	return wire.NewItem{ID: place.ID, EncBody: armored}, err
}
