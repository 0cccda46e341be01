package account

import (
	"context"
	"errors"
	"strings"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

// A key is replaced in steps, of which only the last changes anything: the next key is announced, an admin
// approves it if the site has a signed list, the user's client copies their key packets, and all is switched at once.

const packetsPerPage = 200

var (
	errNoNextKey     = fault.New(fault.Conflict, "no_next_key", "This account is not replacing its key.")
	errNextKeyWaits  = fault.New(fault.Conflict, "next_key_not_signed", "An admin must approve the new key first.")
	errPacketsRemain = fault.New(fault.Conflict, "packets_remain", "Some key packets have no copy for the new key yet. Fetch them again.")
)

// BeginNextKey announces the key that is to replace the caller's.
func (s *Service) BeginNextKey(ctx context.Context, caller Staff, in wire.NextKey) error {
	return s.changeWithPassword(ctx, caller, in.AuthTokenHash, func(tx *store.Tx, account ownAccount) error {
		if account.NextPublicKey == in.PublicKey && in.PublicKey != "" {
			return nil
		}
		key, err := checkPublicKey("", in.PublicKey, tx.Now)
		if err != nil {
			return err
		}
		if err := checkKeyUnused(tx, key); err != nil {
			return err
		}
		if err := CheckItemFor("enc_next_key", in.EncNextKey, account.PublicKey); err != nil {
			return err
		}
		if err := account.setNextKey(tx, in.PublicKey, in.EncNextKey); err != nil {
			return err
		}
		return caller.Record(tx, "next_key_made", 0, "")
	})
}

// DropNextKey gives up replacing the caller's key.
func (s *Service) DropNextKey(ctx context.Context, caller Staff) error {
	return s.changeOwn(ctx, caller, func(tx *store.Tx, account ownAccount) error { return account.setNextKey(tx, "", "") })
}

func (o ownAccount) setNextKey(tx *store.Tx, publicKey, encPrivateKey string) error {
	o.NextPublicKey, o.EncNextKey, o.NextKeySigned = publicKey, encPrivateKey, false
	if err := tx.DeleteNextPackets(o.ID); err != nil {
		return err
	}
	return tx.ReplaceSecrets(o.ID, o.Secrets)
}

// PacketsToMove returns a page of the caller's key packets that have no copy for their next key.
func (s *Service) PacketsToMove(ctx context.Context, caller Staff, cursor string) (page wire.PacketsToMove, err error) {
	if err := caller.RequireAnyRole(); err != nil {
		return page, err
	}
	report, item, _ := strings.Cut(cursor, ".")
	err = s.DB.Read(ctx, caller.Site, func(tx *store.Tx) (err error) {
		page.Packets, err = tx.PacketsToMove(caller.UserID, protocol.ReportID(report), protocol.ItemID(item), packetsPerPage)
		if err == nil && cursor == "" {
			page.Total, err = tx.CountPacketsToMove(caller.UserID)
		}
		return err
	})
	if len(page.Packets) == packetsPerPage {
		last := page.Packets[packetsPerPage-1]
		page.Next = string(last.ReportID) + "." + string(last.ItemID)
	}
	return page, err
}

// SaveNextPackets keeps key packets for the caller's next key. One that is left
// empty, because the current key does not open it either, stays as it is.
func (s *Service) SaveNextPackets(ctx context.Context, caller Staff, in wire.HeldPackets) error {
	return s.changeOwn(ctx, caller, func(tx *store.Tx, account ownAccount) error {
		key, err := protocol.ParsePublicKey(account.NextPublicKey)
		if err != nil {
			return errNoNextKey
		}
		for _, moved := range in.Packets {
			old, err := tx.KeyPacket(moved.ReportID, moved.ItemID, account.ID)
			switch {
			case errors.Is(err, fault.NotFound):
				continue
			case err != nil:
				return err
			case len(moved.Packet) == 0:
				moved.Packet = old
			default:
				if err := protocol.CheckRewrapped(moved.Packet, old, key); err != nil {
					return fault.New(fault.Invalid, "not_encrypted", "A key packet does not suit the new key: %v.", err)
				}
			}
			if err := tx.SaveNextPacket(account.ID, moved); err != nil {
				return err
			}
		}
		return nil
	})
}

// ChangeKey switches the caller to their next key, and ends their other sign-ins. The recovery
// key goes, as it opens only the old key. Repeating a request that succeeded changes nothing.
func (s *Service) ChangeKey(ctx context.Context, caller Staff, in wire.KeyChange) error {
	return s.guessOwn(ctx, caller, func(tx *store.Tx, account ownAccount) error {
		if account.hasPassword(in.NewAuthTokenHash) && account.EncPrivateKey == in.EncPrivateKey {
			return nil
		}
		if !account.hasPassword(in.OldAuthTokenHash) {
			return errWrongOldPassword
		}
		if err := account.checkKeyChange(tx, in); err != nil {
			return err
		}
		account.AuthDigest, account.KDFLogN = Digest(in.NewAuthTokenHash), in.KDFLogN
		account.PublicKey, account.EncPrivateKey = account.NextPublicKey, in.EncPrivateKey
		account.EncOwnData, account.EncSiteKey = in.EncOwnData, in.EncSiteKey
		account.RecoveryDigest, account.RecoveryLockedKey = nil, ""
		if err := tx.UseNextPackets(account.ID); err != nil {
			return err
		}
		if err := account.setNextKey(tx, "", ""); err != nil {
			return err
		}
		if err := tx.ReplaceCredentials(account.User, caller.session); err != nil {
			return err
		}
		return caller.Record(tx, "key_replaced", 0, "")
	})
}

func (o ownAccount) checkKeyChange(tx *store.Tx, in wire.KeyChange) error {
	if o.NextPublicKey == "" {
		return errNoNextKey
	}
	if o.awaitsSigning() {
		return errNextKeyWaits
	}
	key, err := CheckKeyPair("", o.NextPublicKey, in.EncPrivateKey, tx.Now)
	if err != nil {
		return err
	}
	if err := checkKeyUnused(tx, key); err != nil {
		return err
	}
	if o.EncOwnData != "" || in.EncOwnData != "" {
		if err := CheckItemFor("enc_own_data", in.EncOwnData, o.NextPublicKey); err != nil {
			return err
		}
	}
	if o.EncSiteKey != "" || in.EncSiteKey != "" {
		if err := CheckItemFor("enc_site_key", in.EncSiteKey, o.NextPublicKey); err != nil {
			return err
		}
	}
	if remaining, err := tx.CountPacketsToMove(o.ID); err != nil || remaining == 0 {
		return err
	}
	return errPacketsRemain
}
