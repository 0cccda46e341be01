package account

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/internal/typed"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errWrongPassword = fault.New(fault.Unauthenticated, "wrong_password", "The username or password is wrong.")
	errWrongReceipt  = fault.New(fault.Unauthenticated, "wrong_receipt", "No report has this receipt, or its access has ended.")
	errDisabled      = fault.New(fault.Unauthenticated, "account_disabled", "This account is disabled.")
	errLapsed        = fault.New(fault.Unauthenticated, "account_lapsed", "This account was not claimed in time. Ask an admin to reset it.")
)

// UsernameKey folds a username, so that a phone's capital letter, a stray space or a pasted mark does not matter.
func UsernameKey(username string) string { return foldName(typed.Trim(username)) }

func foldName(name string) string { return cases.Fold().String(norm.NFKC.String(name)) }

// userNamed first looks for the name with its invisible marks, which the first release stored.
func userNamed(tx *store.Tx, name string) (store.User, error) {
	name = strings.TrimSpace(name)
	user, err := tx.UserNamed(name, foldName(name))
	if trimmed := typed.Trim(name); trimmed != name && errors.Is(err, fault.NotFound) {
		return tx.UserNamed(trimmed, foldName(trimmed))
	}
	return user, err
}

// saltFor is the salt of a new account and the decoy for an unknown name. As
// they are the same, creating an account changes nothing that a stranger can see.
func saltFor(site store.Site, usernameKey string) string {
	return base64.StdEncoding.EncodeToString(site.MAC("salt", usernameKey)[:16])
}

// Salt answers for any username, so that it does not tell which exist.
func (s *Service) Salt(ctx context.Context, visitor Visitor, in wire.SaltRequest) (wire.Salt, error) {
	return store.Query(ctx, s.DB, visitor.Site, func(tx *store.Tx) (wire.Salt, error) {
		site, err := tx.Site()
		if err != nil {
			return wire.Salt{}, err
		}
		decoy, err := decoySalt(tx, site, UsernameKey(in.Username))
		if err != nil {
			return wire.Salt{}, err
		}
		user, err := userNamed(tx, in.Username)
		if errors.Is(err, fault.NotFound) {
			return decoy, nil
		}
		return wire.Salt{UserSalt: user.Salt, KDFLogN: user.KDFLogN}, err
	})
}

// decoySalt draws its cost from those of the real accounts, so that no cost gives one away.
func decoySalt(tx *store.Tx, site store.Site, usernameKey string) (wire.Salt, error) {
	decoy := wire.Salt{UserSalt: saltFor(site, usernameKey), KDFLogN: protocol.MinLogN}
	costs, err := tx.PasswordCosts()
	if len(costs) > 0 {
		draw := int(binary.BigEndian.Uint16(site.MAC("cost", usernameKey)))
		decoy.KDFLogN = costs[draw*len(costs)>>16]
	}
	return decoy, err
}

// credential is one way for a member of staff to show who they are.
type credential struct {
	byRecovery bool
	wrong      error
	matches    func(ownAccount) bool
	// admit runs once everything has been checked.
	admit func(*store.Tx, *ownAccount) error
}

// SignIn signs in a member of staff.
func (s *Service) SignIn(ctx context.Context, visitor Visitor, in wire.UserSignIn) (wire.UserSession, error) {
	return s.signIn(ctx, visitor, in.Username, in.TOTPCode, credential{
		wrong:   errWrongPassword,
		matches: func(account ownAccount) bool { return account.hasPassword(in.AuthTokenHash) },
		admit: func(tx *store.Tx, account *ownAccount) error {
			return tx.AddEvent(account.ID, wire.Event{Action: "signed_in"})
		},
	})
}

func (s *Service) signIn(ctx context.Context, visitor Visitor, username, code string, given credential) (session wire.UserSession, err error) {
	err = s.guess(ctx, visitor, throttle.PasswordGuessing, UsernameKey(username), func(tx *store.Tx) (err error) {
		var account ownAccount
		if account.User, err = userNamed(tx, username); err != nil && !errors.Is(err, fault.NotFound) {
			return err
		}
		now, err := tx.Earliest()
		if err != nil {
			return err
		}
		account.Secrets, err = tx.Secrets(account.ID)
		switch {
		case err != nil:
		case !given.matches(account):
			err = given.wrong
		case account.Disabled:
			err = errDisabled
		case !account.ClaimBy.IsZero() && !now.Before(account.ClaimBy):
			err = errLapsed
		default:
			// Any earlier, the refusal would tell a stranger that the name exists, and its role.
			err = s.checkTransport(tx, visitor, account.Role)
		}
		if err == nil && account.TOTPConfirmed {
			err = account.spendCode(tx, code)
		}
		if err != nil {
			return err
		}
		if err := given.admit(tx, &account); err != nil {
			return err
		}
		if session.Me, err = account.describe(tx, given.byRecovery); err != nil {
			return err
		}
		session.SessionToken, err = startSession(tx, store.Session{UserID: account.ID, ByRecovery: given.byRecovery})
		return err
	})
	return session, err
}

// IsReceiptOf reports whether a hash is that of a report's receipt. To ask is to guess, so it passes all that signing in does.
func (s *Service) IsReceiptOf(ctx context.Context, caller Caller, report protocol.ReportID, receiptHash string) (bool, error) {
	if visitor, isVisitor := caller.(Visitor); isVisitor {
		if err := s.CheckTransport(ctx, visitor, RoleWhistleblower); err != nil {
			return false, err
		}
	}
	err := s.guess(ctx, caller, throttle.ReceiptGuessing, "", func(tx *store.Tx) error {
		receipt, err := tx.Receipt(Digest(receiptHash))
		if errors.Is(err, fault.NotFound) || err == nil && receipt.ReportID != report {
			return errWrongReceipt
		}
		return err
	})
	if errors.Is(err, errWrongReceipt) {
		return false, nil
	}
	return err == nil, err
}

// SignInByReceipt signs in a whistleblower. The visit starts their access period anew.
func (s *Service) SignInByReceipt(ctx context.Context, visitor Visitor, in wire.ReceiptSignIn) (session wire.ReceiptSession, err error) {
	if err := s.CheckTransport(ctx, visitor, RoleWhistleblower); err != nil {
		return session, err
	}
	err = s.guess(ctx, visitor, throttle.ReceiptGuessing, "", func(tx *store.Tx) error {
		receipt, err := tx.Receipt(Digest(in.ReceiptHash))
		if errors.Is(err, fault.NotFound) {
			return errWrongReceipt
		} else if err != nil {
			return err
		}
		report, err := tx.Report(receipt.ReportID)
		if err != nil {
			return err
		}
		if hasAccess, err := tx.WhistleblowerHasAccess(report); err != nil {
			return err
		} else if !hasAccess {
			return errWrongReceipt
		}
		channel, err := tx.Channel(report.ChannelID)
		if err != nil {
			return err
		}
		now, err := tx.Latest()
		if err != nil {
			return err
		}
		if err := tx.ExtendAccess(report.ID, now.AddDate(0, 0, channel.AccessDays)); err != nil {
			return err
		}
		session = wire.ReceiptSession{ReportID: report.ID, WBEncPrivateKey: receipt.WBEncPrivateKey}
		session.SessionToken, err = startSession(tx, store.Session{ReportID: report.ID})
		return err
	})
	return session, err
}
