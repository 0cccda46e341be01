package mail

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/report"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const (
	roundEvery    = 2 * time.Second
	mailsPerRound = 100
	// claimFor outlasts any attempt. After it, another server takes over from one that died.
	claimFor    = 5 * sendTimeout
	firstRetry  = time.Minute
	lastRetry   = time.Hour
	giveUpAfter = 7 * 24 * time.Hour
)

// Schedule has all sites queue their notices for slots that are this far apart, or with zero queue none.
// It belongs to a start, whose flags may have cured what the relay refused, so waiting mail is tried at once.
func Schedule(ctx context.Context, db *store.DB, every time.Duration) error {
	return db.Write(ctx, store.FirstSite, func(tx *store.Tx) error {
		if err := tx.SetMailSlots(every); err != nil {
			return err
		}
		return tx.EndMailPauses()
	})
}

// Sender drains the queue of all sites. Several may share a database.
type Sender struct {
	Reports *report.Service
	Relay   Relay
	// Every is what [Schedule] was given.
	Every time.Duration

	remindedSlot time.Time
}

// Run sends until ctx ends.
func (s *Sender) Run(ctx context.Context) error {
	for {
		if err := s.Round(ctx); err != nil && ctx.Err() == nil {
			slog.Error("the mail queue could not be worked; the next round will try again", "error", err)
		}
		select {
		case <-time.After(roundEvery):
		case <-ctx.Done():
			return nil
		}
	}
}

// Round sends what is due. When nothing is, it costs a few queries, however many sites there are.
func (s *Sender) Round(ctx context.Context) error {
	remindErr := s.remind(ctx)
	due, err := store.Query(ctx, s.Reports.DB, store.NoSite, func(tx *store.Tx) ([]store.Addressee, error) { return tx.AddresseesDue(mailsPerRound) })
	var outage failure
	for _, next := range due {
		if ctx.Err() != nil {
			break
		}
		// A user or a site can be removed meanwhile.
		if failure := s.deliver(ctx, next, &outage); !errors.Is(failure, fault.NotFound) {
			err = errors.Join(err, failure)
		}
	}
	return errors.Join(remindErr, err)
}

// claim is the sole right to send some notices.
type claim struct {
	to       addressee
	siteName string
	notices  []store.Notice
	takenAt  time.Time
}

// deliver makes one attempt. After an outage, the rest of the round does not wait for the relay again.
func (s *Sender) deliver(ctx context.Context, next store.Addressee, outage *failure) error {
	db := s.Reports.DB
	c, err := store.Change(ctx, db, next.Site, func(tx *store.Tx) (claim, error) { return takeClaim(tx, next.User) })
	if len(c.notices) == 0 || err != nil {
		return err
	}
	message, outcome := c.message(s.Relay.From)
	if outcome.reason == "" {
		if outcome = *outage; outcome.reason == "" {
			outcome = s.Relay.send(ctx, c.to.Mail, message)
		}
	}
	if outcome.reason != "" && outcome.reason != outage.reason {
		slog.Warn("a mail was not sent", "reason", outcome.reason, "smtp_status", outcome.status,
			"enhanced_status", outcome.enhancedStatus, "error", outcome.cause)
	}
	if isRelayDown(outcome.reason) {
		*outage = outcome
	}
	// A mail that went as the server was told to stop must not go again.
	return db.Write(context.WithoutCancel(ctx), next.Site, func(tx *store.Tx) error { return c.settle(tx, outcome) })
}

func takeClaim(tx *store.Tx, user wire.UserID) (c claim, err error) {
	if c.takenAt, err = tx.Latest(); err != nil {
		return c, err
	}
	if c.to, err = loadAddressee(tx, user); err != nil {
		return c, err
	}
	if c.takenAt.Before(c.to.box.ClaimedUntil) || c.takenAt.Before(c.to.box.RetryAt) {
		return c, nil
	}
	if err := tx.DropUnwantedNotices(user); err != nil {
		return c, err
	}
	if c.notices, err = tx.NoticesDue(user); len(c.notices) == 0 || err != nil {
		return c, err
	}
	site, err := tx.Site()
	if err != nil {
		return c, err
	}
	c.siteName, c.to.box.ClaimedUntil = site.Settings.Name, c.takenAt.Add(claimFor)
	return c, tx.SaveMailbox(user, c.to.box)
}

func (c claim) message(from string) ([]byte, failure) {
	if !account.IsMailAddress(c.to.Mail) {
		return nil, failure{reason: wire.MailAddress}
	}
	var key *protocol.ExternalKey
	if c.to.box.Encrypt {
		armored := c.to.ExternalKey
		if holds(c.notices, store.NoticeReset) {
			// Whoever claims the reset account must not be able to make this notice unreadable.
			armored = cmp.Or(c.to.box.FormerKey, armored)
		}
		var reason wire.MailFailure
		if key, reason = usableKey(armored, c.takenAt); reason != "" && armored != c.to.ExternalKey && c.to.ExternalKey != "" {
			key, reason = usableKey(c.to.ExternalKey, c.takenAt)
		}
		if reason != "" {
			return nil, failure{reason: reason}
		}
	}
	message, err := compose(from, c.to.Mail, wordsIn(c.to.box.Language).digest(c.siteName, c.notices), key, c.takenAt)
	if err != nil {
		return nil, failure{reason: wire.MailUnusableKey, cause: err}
	}
	return message, failure{}
}

// settle takes off the queue what was sent or is given up, and says when to try the rest.
func (c claim) settle(tx *store.Tx, outcome failure) error {
	// Read anew: the user may have changed their choices meanwhile.
	to, err := loadAddressee(tx, c.to.ID)
	if err != nil {
		return err
	}
	done, err := c.finishedNotices(tx, outcome)
	if err != nil {
		return err
	}
	for _, notice := range done {
		if err := tx.DeleteNotice(to.ID, notice); err != nil {
			return err
		}
	}
	box := to.box
	box.ClaimedUntil, box.Failure, box.SMTPStatus = time.Time{}, outcome.reason, outcome.status
	if holds(done, store.NoticeReset) {
		box.FormerKey = ""
	}
	if len(done) == len(c.notices) {
		box.Attempts, box.RetryAt = 0, time.Time{}
	} else {
		now, err := tx.Latest()
		if err != nil {
			return err
		}
		box.RetryAt = now.Add(pauseAfter(outcome, box.Attempts))
		box.Attempts++
	}
	if outcome.reason == "" {
		box.GivenUp = 0
	} else if len(done) > 0 {
		box.GivenUp += len(done)
		slog.Warn("notices were given up; an admin sees whose on the Site page", "reason", outcome.reason)
	}
	if err := tx.SaveMailbox(to.ID, box); err != nil {
		return err
	}
	if outcome.reason == "" && holds(done, store.NoticeTest) {
		return tx.EndMailPauses()
	}
	return nil
}

func (c claim) finishedNotices(tx *store.Tx, outcome failure) ([]store.Notice, error) {
	if outcome.reason == "" || outcome.isFinal() {
		return c.notices, nil
	}
	now, err := tx.Earliest()
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(c.notices), func(n store.Notice) bool { return now.Sub(n.Slot) < giveUpAfter }), nil
}

// pauseAfter grows faster and further after a 5xx. That waits for the operator, and repeating it can lock the account.
func pauseAfter(outcome failure, earlierAttempts int) time.Duration {
	doublings := min(earlierAttempts, 10)
	if outcome.isPermanent() {
		return min(firstRetry<<(2*doublings), store.LongestMailPause)
	}
	return min(firstRetry<<doublings, lastRetry)
}
