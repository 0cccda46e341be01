// Package mail sends staff their notices through the operator's relay. The operations that cause a
// notice queue it in their own transaction; this package shows the queue's state and drains it.
package mail

import (
	"context"
	"slices"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// testPause keeps a site's admin from flooding an address through the operator's relay.
const testPause = time.Minute

var (
	errNoAddress   = fault.New(fault.Conflict, "no_mail_address", "Give your own account a mail address first.")
	errTestTooSoon = fault.New(fault.TooMany, "test_too_soon", "You can send one test a minute.")
	errNoUsableKey = fault.New(fault.Conflict, "no_usable_key", "Add a PGP key that has not expired first.")
)

// Service carries out what users and admins do about mail. It knows nothing of the relay.
type Service struct{ DB *store.DB }

// Own tells a user how notices reach them.
func (s Service) Own(ctx context.Context, caller account.Staff) (wire.OwnMail, error) {
	if err := caller.RequireAnyRole(); err != nil {
		return wire.OwnMail{}, err
	}
	return store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (wire.OwnMail, error) {
		every, err := tx.MailSlots()
		if err != nil {
			return wire.OwnMail{}, err
		}
		to, err := loadAddressee(tx, caller.UserID)
		if err != nil {
			return wire.OwnMail{}, err
		}
		return wire.OwnMail{MailChoices: to.box.MailChoices, HasRelay: every > 0, Address: to.Mail, Failure: to.problem(tx.Now)}, nil
	})
}

// Choose stores a user's choices. Encryption can be switched on only with a key that works.
func (s Service) Choose(ctx context.Context, caller account.Staff, in wire.MailChoices) error {
	if err := caller.RequireAnyRole(); err != nil {
		return err
	}
	return caller.Write(ctx, s.DB, func(tx *store.Tx) error {
		to, err := loadAddressee(tx, caller.UserID)
		if err != nil {
			return err
		}
		if in.Encrypt && !to.box.Encrypt {
			if _, failure := usableKey(to.ExternalKey, tx.Now); failure != "" {
				return errNoUsableKey
			}
		}
		to.box.MailChoices = in
		if err := to.saveAndRetry(tx); err != nil {
			return err
		}
		return caller.Record(tx, "mail_choices_changed", 0, "")
	})
}

// Status tells an admin whom mail does not reach.
func (s Service) Status(ctx context.Context, caller account.Staff) (wire.MailStatus, error) {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return wire.MailStatus{}, err
	}
	return store.Query(ctx, s.DB, caller.Site, func(tx *store.Tx) (wire.MailStatus, error) {
		every, err := tx.MailSlots()
		if err != nil {
			return wire.MailStatus{}, err
		}
		admin, err := loadAddressee(tx, caller.UserID)
		if err != nil {
			return wire.MailStatus{}, err
		}
		due, err := tx.NoticesDue(caller.UserID)
		if err != nil {
			return wire.MailStatus{}, err
		}
		found, err := problems(tx)
		if err != nil {
			return wire.MailStatus{}, err
		}
		return wire.MailStatus{
			SlotMinutes: int(every / time.Minute), Address: admin.Mail, Problems: found,
			Testing: holds(due, store.NoticeTest) && admin.box.Failure == "",
		}, nil
	})
}

// Test queues a mail to the admin that waits for no slot. Without a relay it does nothing, as the status shows.
func (s Service) Test(ctx context.Context, caller account.Staff) error {
	if err := caller.Require(wire.RoleAdmin); err != nil {
		return err
	}
	return caller.Write(ctx, s.DB, func(tx *store.Tx) error {
		if every, err := tx.MailSlots(); every == 0 || err != nil {
			return err
		}
		now, err := tx.Latest()
		if err != nil {
			return err
		}
		admin, err := loadAddressee(tx, caller.UserID)
		switch {
		case err != nil:
			return err
		case admin.Mail == "":
			return errNoAddress
		case now.Before(admin.box.TestedAt.Add(testPause)):
			return errTestTooSoon
		}
		admin.box.TestedAt = now
		if err := admin.saveAndRetry(tx); err != nil {
			return err
		}
		if err := tx.QueueNotice(store.Notice{Kind: store.NoticeTest, Slot: now}, admin.ID); err != nil {
			return err
		}
		return caller.Record(tx, "mail_tested", 0, "")
	})
}

// Health is a probe for the admin's Overview page. A problem of one person's is only a warning.
func (s Service) Health(ctx context.Context, site store.SiteID) ([]wire.PartHealth, error) {
	found, err := store.Query(ctx, s.DB, site, problems)
	health := wire.PartHealth{Part: "mail", State: wire.Healthy}
	if len(found) > 0 {
		health.State, health.Cause, health.Detail = wire.Worrying, "mail_problems", "Mail does not reach everyone. The Site page says why."
	}
	if slices.ContainsFunc(found, func(p wire.MailProblem) bool { return isRelayDown(p.Failure) || p.Failure == wire.MailNotAllowed }) {
		health.State = wire.Failing
	}
	return []wire.PartHealth{health}, err
}

func problems(tx *store.Tx) ([]wire.MailProblem, error) {
	found := []wire.MailProblem{}
	users, err := tx.Users()
	for _, user := range users {
		box, err := tx.Mailbox(user.ID)
		if err != nil {
			return nil, err
		}
		if failure := (addressee{user, box}).problem(tx.Now); failure != "" {
			found = append(found, wire.MailProblem{UserID: user.ID, Name: user.Name, Failure: failure, SMTPStatus: box.SMTPStatus, GivenUp: box.GivenUp})
		}
	}
	return found, err
}

type addressee struct {
	store.User
	box store.Mailbox
}

func loadAddressee(tx *store.Tx, id wire.UserID) (to addressee, err error) {
	if to.User, err = tx.User(id); err == nil {
		to.box, err = tx.Mailbox(id)
	}
	return to, err
}

// saveAndRetry stores the mailbox, and has its mail tried at once.
func (to addressee) saveAndRetry(tx *store.Tx) error {
	if err := tx.SaveMailbox(to.ID, to.box); err != nil {
		return err
	}
	return tx.RetryMail(to.ID)
}

// problem looks at the key itself, so that the warning comes before any notice is held up.
func (to addressee) problem(now time.Time) wire.MailFailure {
	if to.Mail == "" || to.Disabled {
		return ""
	}
	if to.box.Encrypt && !to.box.Muted {
		if _, failure := usableKey(to.ExternalKey, now); failure != "" {
			return failure
		}
	}
	return to.box.Failure
}

func usableKey(armored string, now time.Time) (*protocol.ExternalKey, wire.MailFailure) {
	if armored == "" {
		return nil, wire.MailNoKey
	}
	key, err := protocol.ParseExternalKey(armored, now)
	if err != nil {
		return nil, wire.MailUnusableKey
	}
	return key, ""
}

func holds(notices []store.Notice, kind store.NoticeKind) bool {
	return slices.ContainsFunc(notices, func(n store.Notice) bool { return n.Kind == kind })
}
