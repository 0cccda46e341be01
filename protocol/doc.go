// Package protocol is Letterlock's cryptography: secrets, keys, items and
// segments, as docs/protocol.md specifies them. It does no I/O and trusts none
// of its input.
package protocol
