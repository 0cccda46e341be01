package account

import (
	"bytes"
	"context"
	"image/png"
	"strings"
	"time"

	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle"
	"letterlock/wire"
)

const (
	totpPeriod = 30 * time.Second
	// maxWrongCodes is a hard limit, as a million codes are cheap even at a proof of work each.
	// It cannot be used to lock someone out without their password.
	maxWrongCodes = 5
	qrCodeSize    = 240
)

var (
	errTOTPNeeded = fault.New(fault.Unauthenticated, "totp_needed", "Give the code from your authenticator app as totp_code.")
	// Not 401, which would say that a sign-in that is setting up a second factor has ended.
	errWrongCode    = fault.New(fault.Forbidden, "wrong_code", "The code is wrong, or has been used. Wait for the next one.")
	errTooManyCodes = fault.New(fault.TooMany, "too_many_codes", "There have been %d wrong codes. Try again in 15 minutes.", maxWrongCodes)
	errHasTOTP      = fault.New(fault.Conflict, "has_totp", "This account has a second factor already. Remove it first.")
)

// BeginTOTP makes a secret, which counts once a code has confirmed it.
func (s *Service) BeginTOTP(ctx context.Context, caller Staff, in wire.PasswordProof) (setup wire.TOTPSetup, err error) {
	caller.totpSetupNeeded = false
	err = s.changeWithPassword(ctx, caller, in.AuthTokenHash, func(tx *store.Tx, account ownAccount) error {
		if account.TOTPConfirmed {
			return errHasTOTP
		}
		site, err := tx.Site()
		if err != nil {
			return err
		}
		if setup, err = newTOTP(site.Settings.Name, account.Username); err != nil {
			return err
		}
		account.TOTPSecret, account.TOTPLastStep = setup.Secret, 0
		return tx.SaveSecrets(account.ID, account.Secrets)
	})
	return setup, err
}

func newTOTP(siteName, username string) (wire.TOTPSetup, error) {
	key, err := totp.Generate(totp.GenerateOpts{Issuer: appLabel(siteName), AccountName: appLabel(username)})
	if err != nil {
		return wire.TOTPSetup{}, err
	}
	picture, err := key.Image(qrCodeSize, qrCodeSize)
	if err != nil {
		return wire.TOTPSetup{}, err
	}
	var encoded bytes.Buffer
	err = png.Encode(&encoded, picture)
	return wire.TOTPSetup{Secret: key.Secret(), QRCode: encoded.Bytes()}, err
}

// appLabel keeps the QR code coarse enough to scan, and drops the colon at which apps split the label.
func appLabel(text string) string {
	const mostBytes = 40
	return strings.ToValidUTF8(strings.ReplaceAll(text, ":", " ")[:min(len(text), mostBytes)], "")
}

// ConfirmTOTP switches the second factor on, and ends the sign-ins that were made without it.
func (s *Service) ConfirmTOTP(ctx context.Context, caller Staff, in wire.TOTPCode) error {
	caller.totpSetupNeeded = false
	return s.guessOwn(ctx, caller, func(tx *store.Tx, account ownAccount) error {
		if account.TOTPConfirmed {
			return nil
		}
		account.TOTPConfirmed = true
		if err := account.spendCode(tx, in.Code); err != nil {
			return err
		}
		if err := tx.EndOtherSessions(account.ID, caller.session); err != nil {
			return err
		}
		return caller.Record(tx, "totp_added", 0, "")
	})
}

// RemoveOwnTOTP removes the caller's second factor.
func (s *Service) RemoveOwnTOTP(ctx context.Context, caller Staff, in wire.PasswordProof) error {
	return s.changeWithPassword(ctx, caller, in.AuthTokenHash, func(tx *store.Tx, account ownAccount) error {
		if err := removeTOTP(tx, account.User); err != nil || !account.HasTOTP {
			return err
		}
		return caller.Record(tx, "totp_removed", 0, account.String())
	})
}

// RemoveTOTP lets an admin help someone who has lost their phone. That person keeps their key and password.
func (s *Service) RemoveTOTP(ctx context.Context, caller Staff, id wire.UserID) error {
	return caller.Administer(ctx, s.DB, onUser(id, func(tx *store.Tx, user store.User) error {
		if id == caller.UserID {
			return errOwnAccount
		}
		if err := removeTOTP(tx, user); err != nil || !user.HasTOTP {
			return err
		}
		return caller.Record(tx, "totp_removed", 0, user.String())
	}))
}

// RemoveTOTPAsOperator is [Service.RemoveTOTP] for someone who holds the data directory.
func (s *Service) RemoveTOTPAsOperator(ctx context.Context, site store.SiteID, username string) error {
	return s.DB.Write(ctx, site, func(tx *store.Tx) error {
		user, err := userNamed(tx, username)
		if err != nil {
			return err
		}
		if err := removeTOTP(tx, user); err != nil || !user.HasTOTP {
			return err
		}
		return tx.AddServerEvent(wire.Event{Action: "totp_removed", Subject: user.String()})
	})
}

func removeTOTP(tx *store.Tx, user store.User) error {
	secrets, err := tx.Secrets(user.ID)
	if err != nil {
		return err
	}
	secrets.TOTPSecret, secrets.TOTPConfirmed = "", false
	return tx.ReplaceSecrets(user.ID, secrets)
}

// spendCode accepts the code of this time step or a neighbouring one, once, and saves the account's secrets.
func (o ownAccount) spendCode(tx *store.Tx, code string) error {
	if code == "" {
		return errTOTPNeeded
	}
	subject := Digest("code guess " + o.TOTPSecret + string(o.ID))
	if wrong, err := tx.WrongGuesses(subject); err != nil {
		return err
	} else if wrong >= maxWrongCodes {
		return errTooManyCodes
	}
	now := tx.Now.Unix() / int64(totpPeriod.Seconds())
	for step := max(now-1, o.TOTPLastStep+1); step <= now+1 && o.TOTPSecret != ""; step++ {
		if hotp.Validate(code, uint64(step), o.TOTPSecret) {
			o.TOTPLastStep = step
			return tx.SaveSecrets(o.ID, o.Secrets)
		}
	}
	if err := tx.AddWrongGuess(subject, tx.Now.Add(throttle.ForgetGuessAfter)); err != nil {
		return err
	}
	return errWrongCode
}
