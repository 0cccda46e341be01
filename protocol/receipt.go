package protocol

import (
	"errors"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const receiptLength = 16

// ErrReceiptFormat means that the text cannot be a receipt.
var ErrReceiptFormat = errors.New("a receipt has 16 digits")

// NewReceipt returns 16 uniformly random decimal digits.
func NewReceipt() string {
	receipt := make([]byte, 0, receiptLength)
	for len(receipt) < receiptLength {
		// 250 to 255 would favour the low digits.
		if b := randomBytes(1)[0]; b < 250 {
			receipt = append(receipt, '0'+b%10)
		}
	}
	return string(receipt)
}

// ParseReceipt returns the receipt in text as people type or paste it: with
// spaces, punctuation, invisible marks, and the digits of any script.
func ParseReceipt(typed string) (string, error) {
	var receipt strings.Builder
	for _, r := range norm.NFKC.String(typed) {
		switch {
		case unicode.IsDigit(r):
			receipt.WriteRune('0' + digitValue(r))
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
