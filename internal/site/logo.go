package site

import (
	"context"
	"net/http"
	"slices"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/store"
)

// MaxLogoSize is in bytes. Every visit loads the logo anew.
const MaxLogoSize = 1 << 20

// LogoType returns the media type of a picture that is safe to serve, or "". SVG is not: it can hold script.
func LogoType(image []byte) string {
	mediaType := http.DetectContentType(image)
	if len(image) > MaxLogoSize || !slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, mediaType) {
		return ""
	}
	return mediaType
}

// Logo returns the site's logo and its media type.
func (s *Service) Logo(ctx context.Context, visitor account.Actor) ([]byte, string, error) {
	image, err := store.Query(ctx, s.DB, visitor.Site, (*store.Tx).Logo)
	mediaType := LogoType(image)
	if err == nil && mediaType == "" {
		err = fault.NotFound
	}
	return image, mediaType, err
}

// RemoveLogo goes back to the built-in mark.
func (s *Service) RemoveLogo(ctx context.Context, actor account.Actor) error {
	return s.administer(ctx, actor, "site_changed", func(tx *store.Tx) (string, error) { return "", tx.SaveLogo(nil) })
}
