package account

import (
	"net/mail"
	"strings"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
)

var errBadAddress = fault.New(fault.Invalid, "bad_mail_address", "mail must be one plain address in ASCII, such as name@example.org.")

// IsMailAddress reports whether text is a bare address that can stand as it is in a header and an SMTP command.
func IsMailAddress(text string) bool {
	parsed, err := mail.ParseAddress(text)
	return err == nil && parsed.String() == "<"+text+">" && !strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' })
}

// setAddress leaves the address alone if typed is nil or the same: an imported one may be of any form.
func setAddress(tx *store.Tx, user *store.User, typed *string) error {
	if typed == nil || *typed == user.Mail {
		return nil
	}
	if user.Mail = strings.TrimSpace(*typed); user.Mail != "" && !IsMailAddress(user.Mail) {
		return errBadAddress
	}
	return tx.RetryMail(user.ID)
}

// notifyOfReset keeps the external key that the reset removes, so that its notice can still be encrypted.
func notifyOfReset(tx *store.Tx, user store.User) error {
	box, err := tx.Mailbox(user.ID)
	if err != nil {
		return err
	}
	if box.Encrypt && user.ExternalKey != "" {
		box.FormerKey = user.ExternalKey
		if err := tx.SaveMailbox(user.ID, box); err != nil {
			return err
		}
	}
	return tx.Notify(store.NoticeReset, 0, user.ID)
}
