package store

import (
	"database/sql"
	"database/sql/driver"
	"errors"

	"letterlock/wire"
)

// Reader is someone who can hold a key packet: a user, or a report's whistleblower. The zero value is nobody, and a
// statement that is given it fails.
type Reader struct {
	user          wire.UserID
	whistleblower bool
}

// Whistleblower is the reader who sent the report in question.
var Whistleblower = Reader{whistleblower: true}

// UserReader returns a member of staff as a reader.
func UserReader(id wire.UserID) Reader { return Reader{user: id} }

// User returns the reader's id, if they are a member of staff.
func (r Reader) User() (id wire.UserID, isUser bool) { return r.user, r.user != "" }

// Value stores the whistleblower as the empty string, as the schema has it.
func (r Reader) Value() (driver.Value, error) {
	if r == (Reader{}) {
		return nil, errors.New("no reader was given")
	}
	return string(r.user), nil
}

// Scan is the reverse of [Reader.Value].
func (r *Reader) Scan(value any) error {
	var id sql.NullString
	if err := id.Scan(value); err != nil {
		return err
	}
	*r = Reader{user: wire.UserID(id.String), whistleblower: id.String == ""}
	return nil
}
