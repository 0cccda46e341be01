package protocol

import "github.com/ProtonMail/go-crypto/openpgp/packet"

// LegacyFile is a file of an imported report that is not encrypted yet. Its
// segments have the usual form, but their key lies open beside them. So
// encrypting the report needs no upload, and erasing this erases the plaintext.
type LegacyFile struct {
	File
	Key []byte `json:"session_key"`
}

// NewLegacyFile describes an empty file with a fresh key.
func NewLegacyFile(name, mediaType string) LegacyFile {
	return LegacyFile{File: File{Name: name, Type: mediaType, Segments: []string{}}, Key: NewSessionKey().key}
}

// SessionKey returns the key of the file's segments.
func (f LegacyFile) SessionKey() SessionKey {
	return SessionKey{key: f.Key, cipher: packet.CipherAES256}
}
