package site

import (
	"context"
	"errors"
	"hash/crc32"
	"net/http"
	"slices"
	"strconv"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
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

// SaveLogo replaces the site's logo.
func (s *Service) SaveLogo(ctx context.Context, caller account.Staff, image []byte) error {
	return s.administer(ctx, caller, "site_changed", func(tx *store.Tx) (string, error) {
		if LogoType(image) == "" {
			return "", errNotALogo
		}
		return "logo", tx.SaveLogo(image)
	})
}

// RemoveLogo goes back to the built-in mark.
func (s *Service) RemoveLogo(ctx context.Context, caller account.Staff) error {
	return s.administer(ctx, caller, "site_changed", func(tx *store.Tx) (string, error) { return "logo", tx.SaveLogo(nil) })
}
