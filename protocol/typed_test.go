package protocol

import (
	"encoding/json"
	"errors"
	"os"
	"slices"
	"testing"

	. "letterlock/internal/sitetest/must"
)

// typedVectors are shared with the browser's code. The numbers and dates in the same file are for internal/questionnaire.
type typedVectors struct {
	Codes []struct {
		Typed, Code string
		Length      int
	}
	OneTimeCodes []struct{ Typed, Code string } `json:"one_time_codes"`
	Passwords    []struct {
		Typed string
		Forms []string
	}
}

func readTypedVectors(t *testing.T) (v typedVectors) {
	if err := json.Unmarshal(Must(os.ReadFile("testdata/typed.json")), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func TestTypedReceipts(t *testing.T) {
	for _, want := range readTypedVectors(t).Codes {
		// The others are recovery keys, which only the browser takes.
		if want.Length != receiptLength {
			continue
		}
		if got, err := ParseReceipt(want.Typed); got != want.Code || errors.Is(err, ErrReceiptFormat) != (want.Code == "") {
			t.Errorf("%q gave %q, %v", want.Typed, got, err)
		}
	}
}

func TestTypedTOTPCodes(t *testing.T) {
	for _, want := range readTypedVectors(t).OneTimeCodes {
		if got, err := ParseTOTPCode(want.Typed); got != want.Code || (err == nil) != (got != "") {
			t.Errorf("%q gave %q, %v", want.Typed, got, err)
		}
	}
}

func TestTypedPasswords(t *testing.T) {
	for _, want := range readTypedVectors(t).Passwords {
		if got := PasswordForms(want.Typed); !slices.Equal(got, want.Forms) {
			t.Errorf("%q gave %q", want.Typed, got)
		}
	}
}
