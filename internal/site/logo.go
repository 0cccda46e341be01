package site

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"hash/crc32"
	"net/http"
	"slices"
	"strconv"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/version"
)

// MaxLogoSize is in bytes. Every visit loads the logo anew.
const MaxLogoSize = 1 << 20

var errNotALogo = fault.New(fault.Invalid, "not_a_logo", "A logo must be a PNG, JPEG, GIF or WebP picture.")

// LogoType returns the media type of a picture that is safe to serve, or "". SVG is not: it can hold script.
func LogoType(image []byte) string {
	mediaType := http.DetectContentType(image)
	if len(image) > MaxLogoSize || !slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, mediaType) {
		return ""
	}
	return mediaType
}

// Logo returns the site's logo and its media type.
func (s *Service) Logo(ctx context.Context, visitor account.Visitor) ([]byte, string, error) {
	image, err := store.Query(ctx, s.DB, visitor.Site, (*store.Tx).Logo)
	mediaType := LogoType(image)
	if err == nil && mediaType == "" {
		err = fault.NotFound
	}
	return image, mediaType, err
}

// logoVersion is empty if the site has no logo.
func logoVersion(tx *store.Tx) (string, error) {
	image, err := tx.Logo()
	if errors.Is(err, fault.NotFound) {
		return "", nil
	}
	return strconv.FormatUint(uint64(crc32.ChecksumIEEE(image)), 36), err
}

// SaveLogo replaces the site's logo. Unless it is empty, seen must be the logo's version, or "none".
func (s *Service) SaveLogo(ctx context.Context, caller account.Staff, seen string, image []byte) error {
	return s.administer(ctx, caller, "site_changed", func(tx *store.Tx) (string, error) {
		if LogoType(image) == "" {
			return "", errNotALogo
		}
		return "logo", replaceLogo(tx, seen, image)
	})
}

// RemoveLogo goes back to the built-in mark. It takes seen as [Service.SaveLogo] does.
func (s *Service) RemoveLogo(ctx context.Context, caller account.Staff, seen string) error {
	return s.administer(ctx, caller, "site_changed", func(tx *store.Tx) (string, error) { return "logo", replaceLogo(tx, seen, nil) })
}

func replaceLogo(tx *store.Tx, seen string, image []byte) error {
	stored, err := tx.Logo()
	if err != nil && !errors.Is(err, fault.NotFound) {
		return err
	}
	if bytes.Equal(stored, image) {
		return errUnchanged
	}
	current, err := logoVersion(tx)
	if err != nil {
		return err
	}
	if seen != "" && seen != cmp.Or(current, "none") {
		return version.ErrChanged
	}
	return tx.SaveLogo(image)
}
