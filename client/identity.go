package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"letterlock/protocol"
	"letterlock/wire"
)

// ErrNoIdentity means that a report has no identity, or that the session does not hold both of its keys.
var ErrNoIdentity = errors.New("no identity was given, or a custodian has yet to release it")

// GiveIdentity adds the whistleblower's identity to their report. The channel's custodians guard it, if it has any.
func (s *Session) GiveIdentity(ctx context.Context, id protocol.ReportID, identity protocol.Identity) error {
	r, err := s.verifyReport(ctx, id)
	if err != nil {
		return err
	}
	w, err := r.writer(ctx)
	if err != nil {
		return err
	}
	switch {
	case r.channelChanged():
		return fmt.Errorf("%w: %w", ErrUnverified, ErrChannelChanged)
	case !r.stored.Identity.CanGive:
		return &wire.Problem{Status: http.StatusConflict, Code: "identity_closed", Detail: "The identity was given already, or this channel cannot take it now."}
	case r.sent == nil && len(w.custodians) == 0 && w.approved.hasCustodians():
		return fmt.Errorf("%w: this report's channel is not signed, so it may be one that has custodians", ErrUnverified)
	}
	sealed, err := w.sealIdentity(ctx, r.stored.ChannelID, identity)
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/identity", sealed, nil)
}

func (w writer) sealIdentity(ctx context.Context, channel wire.ChannelID, identity protocol.Identity) (*wire.NewIdentity, error) {
	if err := w.approved.checkChannel(channel, w.custodians, wire.RoleCustodian); err != nil {
		return nil, err
	}
	locked, innerKey, err := protocol.LockIdentity(identity)
	if err != nil {
		return nil, err
	}
	outer, err := w.seal(ctx, newItem{kind: protocol.KindIdentity, header: protocol.Header{Guarded: len(w.custodians) > 0}, body: locked})
	if err != nil {
		return nil, err
	}
	inner, err := w.seal(ctx, newItem{kind: protocol.KindIdentityKey, body: innerKey})
	return &wire.NewIdentity{Outer: outer, Inner: inner}, err
}

// OpenIdentity opens a report's identity. Its fields are those of [protocol.Identity], or any if it was imported.
func (s *Session) OpenIdentity(ctx context.Context, id protocol.ReportID) (Item[map[string]any], error) {
	r, err := s.verifyReport(ctx, id)
	if err != nil {
		return Item[map[string]any]{}, err
	}
	stored := r.stored.Identity
	if stored.Outer != nil && r.isPlaintext() {
		return open[map[string]any](r, protocol.KindIdentity, *stored.Outer), nil
	}
	if stored.Outer == nil || stored.Inner == nil {
		return Item[map[string]any]{}, ErrNoIdentity
	}
	return unlockIdentity(open[string](r, protocol.KindIdentity, *stored.Outer), open[string](r, protocol.KindIdentityKey, *stored.Inner)), nil
}

func unlockIdentity(outer, inner Item[string]) Item[map[string]any] {
	locked, innerKey := outer.DespiteDoubt(), inner.DespiteDoubt()
	identity := Item[map[string]any]{Item: outer.Item, Err: cmp.Or(locked.Err, innerKey.Err)}
	if identity.Err != nil {
		return identity
	}
	if err := protocol.UnlockIdentity(locked.Body, innerKey.Body, &identity.Body); err != nil {
		identity.Body, identity.Err = nil, err
	}
	if outer.Err != nil || inner.Err != nil {
		identity.doubt(ErrUnverifiedAuthor)
	}
	return identity
}

// RequestIdentity asks an identity's custodians for its outer key, with a reason that only they can read.
func (s *Session) RequestIdentity(ctx context.Context, id protocol.ReportID, reason string) error {
	item, err := s.seal(ctx, id, newItem{kind: protocol.KindIdentityRequest, body: reason})
	if err != nil {
		return err
	}
	return s.Call(ctx, "POST "+reportPath(id)+"/identity-requests", item, nil)
}

// IdentityRequest is a recipient's request for an identity, as a custodian opens it.
type IdentityRequest struct {
	// Stored is the request as the server sent it.
	Stored wire.CustodianRequest
	Reason Item[string]
}

// IdentityRequests lists a custodian's requests: pending ones first, then the newest.
func (s *Session) IdentityRequests(ctx context.Context) ([]IdentityRequest, error) {
	var list wire.CustodianRequests
	if err := s.Call(ctx, "GET /identity-requests", nil, &list); err != nil {
		return nil, err
	}
	trusted := s.client.newTrust(s.staffPins())
	requests := make([]IdentityRequest, len(list.Requests))
	for i, stored := range list.Requests {
		requests[i] = IdentityRequest{Stored: stored, Reason: s.openReason(stored)}
		if known, err := trusted.onceApproved(ctx, s, stored.Requester); err != nil {
			return nil, err
		} else if !known {
			requests[i].Reason.doubt(ErrUnverifiedAuthor)
		}
	}
	return requests, nil
}

func (s *Session) openReason(request wire.CustodianRequest) Item[string] {
	reason := Item[string]{Item: request.Reason, Err: protocol.ErrNotGenuine}
	if requester := parseOrNil(request.Requester.PublicKey); requester != nil && s.Key != nil {
		place := protocol.Place{Kind: protocol.KindIdentityRequest, ReportID: request.ReportID, ID: request.ID}
		_, reason.Err = s.Key.Open(request.Reason.EncBody, place, requester, &reason.Body)
	}
	return reason
}

// DecideIdentityRequest denies a request, or approves it by releasing the outer key to the key that signed the reason.
func (s *Session) DecideIdentityRequest(ctx context.Context, request IdentityRequest, approve bool) (err error) {
	stored, decision := request.Stored, wire.Decision{Approve: approve}
	if approve {
		if decision.KeyPacket, err = s.releaseOuterKey(ctx, stored); err != nil {
			return err
		}
	}
	return s.Call(ctx, "PUT "+reportPath(stored.ReportID)+"/identity-requests/"+url.PathEscape(string(stored.ID)), decision, nil)
}

func (s *Session) releaseOuterKey(ctx context.Context, request wire.CustodianRequest) ([]byte, error) {
	if err := s.openReason(request).Err; err != nil {
		return nil, fmt.Errorf("the reason: %w", err)
	}
	approved, err := s.client.newTrust(s.staffPins()).current(ctx)
	if err != nil {
		return nil, err
	}
	requester, err := approved.keys([]wire.Reader{request.Requester}, wire.RoleRecipient)
	if err != nil {
		return nil, err
	}
	whistleblower := parseOrNil(request.WBPublicKey)
	if request.Outer == nil || whistleblower == nil {
		return nil, errors.New("the request is not pending, or the identity is damaged")
	}
	place := protocol.Place{Kind: protocol.KindIdentity, ReportID: request.ReportID, ID: request.Outer.ID}
	outer, err := s.Key.Verify(request.Outer.EncBody, place, whistleblower)
	if err != nil {
		return nil, fmt.Errorf("the identity: %w", err)
	}
	return outer.Session.KeyPacket(requester[0])
}
