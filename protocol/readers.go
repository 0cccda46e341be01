package protocol

// Side is one of the two that write items into a report.
type Side int

// The sides.
const (
	FromWhistleblower Side = iota + 1
	FromRecipient
)

// Readers says whom an item is encrypted to. The zero value is nobody.
type Readers struct {
	// Whistleblower may be left out once their access has ended.
	Whistleblower bool `json:"whistleblower,omitempty"`
	// Recipients are all of the report's, so access to the report includes such an item.
	Recipients bool `json:"recipients,omitempty"`
	// OneRecipient is the one whom the item is to or from.
	OneRecipient bool `json:"one_recipient,omitempty"`
	Custodians   bool `json:"custodians,omitempty"`
}

// kindRule says who writes and who reads a kind of item. A side that has no readers may not write it.
type kindRule struct {
	fromWhistleblower, fromRecipient Readers
	// ifGuarded replaces the readers on a report whose identity has custodians.
	ifGuarded Readers
}

var (
	everyone       = Readers{Whistleblower: true, Recipients: true}
	recipientsOnly = Readers{Recipients: true}
	privately      = Readers{Whistleblower: true, OneRecipient: true}
)

// kinds is the one definition of who reads what. testdata/readers.json holds the browser's copy to it.
var kinds = map[Kind]kindRule{
	KindAnswers: {fromWhistleblower: everyone},
	KindComment: {fromWhistleblower: everyone, fromRecipient: everyone},
	KindMessage: {fromWhistleblower: privately, fromRecipient: privately},
	// A receipt is the weakest secret, so it does not open the evidence.
	KindFile:            {fromWhistleblower: recipientsOnly, fromRecipient: everyone},
	KindNote:            {fromRecipient: recipientsOnly},
	KindLabel:           {fromRecipient: recipientsOnly},
	KindIdentity:        {fromWhistleblower: everyone, ifGuarded: Readers{Whistleblower: true, Custodians: true}},
	KindIdentityKey:     {fromWhistleblower: everyone},
	KindIdentityRequest: {fromRecipient: Readers{OneRecipient: true, Custodians: true}},
}

// Readers returns whom a side's item of this kind is encrypted to, and false if that side may not write one.
// guarded says whether the report's identity has custodians.
func (k Kind) Readers(from Side, guarded bool) (readers Readers, mayWrite bool) {
	rule := kinds[k]
	switch from {
	case FromWhistleblower:
		readers = rule.fromWhistleblower
	case FromRecipient:
		readers = rule.fromRecipient
	}
	mayWrite = readers != Readers{}
	if mayWrite && guarded && rule.ifGuarded != (Readers{}) {
		readers = rule.ifGuarded
	}
	return readers, mayWrite
}

// IsShared reports whether items of this kind come with access to a report.
func (k Kind) IsShared(guarded bool) bool {
	fromWhistleblower, _ := k.Readers(FromWhistleblower, guarded)
	fromRecipient, _ := k.Readers(FromRecipient, guarded)
	return fromWhistleblower.Recipients || fromRecipient.Recipients
}
