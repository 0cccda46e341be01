package account

import (
	"context"
	"crypto/hmac"
	"encoding/base64"
	"errors"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"letterlock/internal/fault"
	"letterlock/internal/store"
	"letterlock/protocol"
	"letterlock/wire"
)

var (
	errWrongPassword = fault.New(fault.Unauthenticated, "wrong_password", "The username or password is wrong.")
	errWrongReceipt  = fault.New(fault.Unauthenticated, "wrong_receipt", "No report has this receipt, or its access has ended.")
	errDisabled      = fault.New(fault.Unauthenticated, "account_disabled", "This account is disabled.")
	errLapsed        = fault.New(fault.Unauthenticated, "account_lapsed", "This account was not claimed in time. Ask an admin to reset it.")
)

// UsernameKey folds a username, so that a phone's capital letter or a stray space does not matter.
func UsernameKey(username string) string {
	return cases.Fold().String(norm.NFKC.String(strings.TrimSpace(username)))
}

func userNamed(tx *store.Tx, typed string) (store.User, error) {
	return tx.UserNamed(strings.TrimSpace(typed), UsernameKey(typed))
}

// saltFor is the salt of a new account and the decoy for an unknown name. As
// they are the same, creating an account changes nothing that a stranger can see.
func saltFor(site store.Site, usernameKey string) string {
	return base64.StdEncoding.EncodeToString(keyed(site, "salt", usernameKey)[:16])
}

// Salt answers for any username, so that it does not tell which exist.
func (s *Service) Salt(ctx context.Context, visitor Actor, in wire.SaltRequest) (wire.Salt, error) {
	return store.Query(ctx, s.DB, visitor.Site, func(tx *store.Tx) (wire.Salt, error) {
		site, err := tx.Site()
		if err != nil {
			return wire.Salt{}, err
		}
		key := UsernameKey(in.Username)
		decoy := wire.Salt{UserSalt: saltFor(site, key), KDFLogN: protocol.MinLogN}
		user, err := userNamed(tx, in.Username)
		if errors.Is(err, fault.NotFound) {
			return decoy, nil
		}
		return wire.Salt{UserSalt: user.Salt, KDFLogN: user.KDFLogN}, err
	})
}

// SignIn signs in a member of staff.
func (s *Service) SignIn(ctx context.Context, visitor Actor, in wire.UserSignIn) (session wire.UserSession, err error) {
	key := UsernameKey(in.Username)
	err = s.guess(ctx, visitor, passwordGuessing, key, func(tx *store.Tx) error {
		user, err := userNamed(tx, in.Username)
		switch {
		case err != nil && !errors.Is(err, fault.NotFound):
			return err
		case !hmac.Equal(user.AuthDigest, Digest(in.AuthTokenHash)):
			return errWrongPassword
		case user.Disabled:
			return errDisabled
		case !user.ClaimBy.IsZero() && !tx.Now.Before(user.ClaimBy):
			return errLapsed
		}
		session = wire.UserSession{User: user.User, EncPrivateKey: user.EncPrivateKey}
		session.SessionToken, err = startSession(tx, store.Session{UserID: user.ID})
		return errors.Join(err, Actor{UserID: user.ID}.Record(tx, "signed_in", 0, ""))
	})
	return session, err
}

// SignInByReceipt signs in a whistleblower. The visit starts their access period anew.
func (s *Service) SignInByReceipt(ctx context.Context, visitor Actor, in wire.ReceiptSignIn) (session wire.ReceiptSession, err error) {
	err = s.guess(ctx, visitor, receiptGuessing, "", func(tx *store.Tx) error {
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
		if !tx.Now.Before(report.WBAccessEndsAt) {
			return errWrongReceipt
		}
		channel, err := tx.Channel(report.ChannelID)
		if err != nil {
			return err
		}
		if err := tx.ExtendAccess(report.ID, tx.Now.AddDate(0, 0, channel.AccessDays)); err != nil {
			return err
		}
		session = wire.ReceiptSession{ReportID: report.ID, WBEncPrivateKey: receipt.WBEncPrivateKey}
		session.SessionToken, err = startSession(tx, store.Session{ReportID: report.ID})
		return err
	})
	return session, err
}
