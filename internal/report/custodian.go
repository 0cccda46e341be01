package report

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const maxListedRequests = 200

var errAlreadyDecided = fault.New(fault.Conflict, "already_decided", "This request has been decided the other way.")

// custodianAccess is a custodian's view of one request.
type custodianAccess struct {
	*Access
	request wire.IdentityRequest
	reason  store.Item
	outer   store.Item
}

// authorizeCustodian fails with [fault.NotFound] unless the request is encrypted to the caller.
func authorizeCustodian(tx *store.Tx, caller account.Staff, report protocol.ReportID, id protocol.ItemID) (c custodianAccess, err error) {
	if err := caller.Require(wire.RoleCustodian); err != nil {
		return c, err
	}
	state, err := load(tx, report)
	if err != nil {
		return c, err
	}
	c.Access = &Access{State: state, reader: store.UserReader(caller.UserID)}
	if c.request, err = tx.IdentityRequest(report, id); err != nil {
		return c, err
	}
	if c.reason, err = tx.Item(report, c.reader, id); err != nil {
		return c, err
	}
	if c.reason.KeyPacket == nil {
		return c, fault.NotFound
	}
	c.outer, err = c.lastItem(protocol.KindIdentity)
	return c, err
}

// CustodianRequests lists the requests that a custodian can decide or has seen decided.
func (s *Service) CustodianRequests(ctx context.Context, caller account.Staff) (wire.CustodianRequests, error) {
	list := wire.CustodianRequests{Requests: []wire.CustodianRequest{}}
	if err := caller.Require(wire.RoleCustodian); err != nil {
		return list, err
	}
	err := s.DB.Read(ctx, caller.Site, func(tx *store.Tx) error {
		places, err := tx.RequestsFor(caller.UserID, maxListedRequests)
		for _, place := range places {
			c, err := authorizeCustodian(tx, caller, place.ReportID, place.ID)
			if err != nil {
				return err
			}
			request, err := c.describe()
			if err != nil {
				return err
			}
			list.Requests = append(list.Requests, request)
		}
		return err
	})
	return list, err
}

// PendingRequests names the requests that wait for a custodian. It is small enough to be asked for often.
func (s *Service) PendingRequests(ctx context.Context, caller account.Staff) (wire.PendingRequests, error) {
	if err := caller.Require(wire.RoleCustodian); err != nil {
		return wire.PendingRequests{}, err
	}
	ids, err := store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) ([]protocol.ItemID, error) {
		return tx.PendingRequestsFor(caller.UserID, maxListedRequests)
	})
	return wire.PendingRequests{IDs: ids}, err
}

func (c custodianAccess) describe() (wire.CustodianRequest, error) {
	request := wire.CustodianRequest{
		IdentityRequest: c.request, ReportID: c.Report.ID, ReportNumber: c.Report.Number, ChannelName: c.Channel.Name,
		Reason: present(c.reason), WBPublicKey: c.Report.WBPublicKey,
	}
	if c.request.State == wire.Pending {
		request.Outer = c.presentIfReadable(c.outer)
	}
	authors, err := c.Tx.Authors(c.Report.ID)
	for _, author := range authors {
		if author.Fingerprint == c.reason.AuthorKey {
			request.Requester = author.Reader
		}
	}
	if err != nil || c.request.State != wire.Pending {
		return request, err
	}
	// The custodian's client looks for their present name on the signed list.
	requester, err := c.Tx.User(c.reason.RecipientID)
	request.Requester.Name, request.RequesterDisabled = requester.Reader().Name, requester.Disabled
	return request, err
}

// Decide denies a request, or approves it by giving the requester the outer key.
// Either makes the report unread for them.
func (s *Service) Decide(ctx context.Context, caller account.Staff, report protocol.ReportID, id protocol.ItemID, in wire.Decision) error {
	state := wire.Denied
	if in.Approve {
		state = wire.Approved
	}
	return caller.Write(ctx, s.DB, func(tx *store.Tx) error {
		c, err := authorizeCustodian(tx, caller, report, id)
		switch {
		case err != nil || c.request.State == state:
			return err
		case c.request.State != wire.Pending:
			return errAlreadyDecided
		}
		// A pending request goes with its requester's access, so they still have it.
		requester, err := tx.User(c.reason.RecipientID)
		if err != nil {
			return err
		}
		custodian, err := tx.User(caller.UserID)
		if err != nil {
			return err
		}
		if in.Approve {
			if err := c.addKeyPacket(c.outer, requester.Reader(), in.KeyPacket); err != nil {
				return err
			}
			if err := tx.AddDisclosure(report, requester.Reader(), tx.Now); err != nil {
				return err
			}
		}
		decided := wire.IdentityRequest{ID: id, State: state, DecidedBy: custodian.Name, DecidedAt: tx.Now}
		if err := tx.SaveIdentityRequest(report, decided); err != nil {
			return err
		}
		if err := tx.AnnounceDecision(report, id); err != nil {
			return err
		}
		if err := tx.RecountActivity(report, requester.ID); err != nil {
			return err
		}
		if err := tx.Notify(store.NoticeDecision, c.Report.Number, requester.ID); err != nil {
			return err
		}
		return c.record("identity_"+string(state), requester.String())
	})
}
