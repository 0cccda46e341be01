package protocol

import (
	"errors"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const (
	receiptLength = 16
	// crockford is the base32 alphabet without I, L, O and U. Its first ten characters are the classic one.
	crockford = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
)

// ErrReceiptFormat means that the text cannot be a receipt.
var ErrReceiptFormat = errors.New("a receipt has 16 digits, or 16 letters and digits")

var lookalikes = strings.NewReplacer("O", "0", "I", "1", "L", "1")

// NewReceipt returns 16 uniformly random characters of the profile's alphabet.
func NewReceipt(profile Profile) string {
	alphabet := crockford[:10]
	if profile == Modern {
		alphabet = crockford
	}
	receipt := make([]byte, 0, receiptLength)
	for len(receipt) < receiptLength {
		// Bytes past the last whole run of the alphabet would favour its start.
		if b := int(randomBytes(1)[0]); b < 256-256%len(alphabet) {
			receipt = append(receipt, alphabet[b%len(alphabet)])
		}
	}
	return string(receipt)
}

// ParseReceipt returns the receipt in text as people type or paste it: with spaces, punctuation,
// invisible marks, the digits of any script, either letter case, O for 0, and I or L for 1.
func ParseReceipt(typed string) (string, error) {
	var receipt strings.Builder
	// Decomposing also takes the dot off a Turkish keyboard's capital I.
	for _, r := range lookalikes.Replace(strings.ToUpper(norm.NFKD.String(typed))) {
		switch {
		case unicode.IsDigit(r):
			receipt.WriteRune('0' + digitValue(r))
		case strings.ContainsRune(crockford, r):
			receipt.WriteRune(r)
		case unicode.IsLetter(r):
			return "", ErrReceiptFormat
		}
	}
	if receipt.Len() != receiptLength {
		return "", ErrReceiptFormat
	}
	return receipt.String(), nil
}

// digitValue relies on Unicode keeping each script's digits in one run from 0 to 9.
func digitValue(digit rune) rune {
	zero := digit
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return (digit - zero) % 10
}
