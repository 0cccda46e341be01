package mail

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"mime/quotedprintable"
	"strings"
	"time"

	"letterlock/protocol"
)

// paddedSize is above the longest text, so that an encrypted mail's size says nothing.
const paddedSize = 8 << 10

// compose returns a whole message, in PGP/MIME (RFC 3156) if there is a key. Nothing that a user
// wrote is in a header but the address, which the caller has checked. go-mail's own writer is not
// used, as it leaves out the closing boundary of PGP/MIME.
func compose(from, to, text string, key *protocol.ExternalKey, now time.Time) ([]byte, error) {
	var body bytes.Buffer
	body.WriteString("Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n")
	encoder := quotedprintable.NewWriter(&body)
	// Writing to a buffer cannot fail.
	_, _ = encoder.Write([]byte(text))
	_ = encoder.Close()
	entity := body.String()
	if key != nil {
		armored, err := key.Encrypt(padded(entity))
		if err != nil {
			return nil, err
		}
		entity = withCRLF(`Content-Type: multipart/encrypted; protocol="application/pgp-encrypted"; boundary="=_part"

--=_part
Content-Type: application/pgp-encrypted

Version: 1

--=_part
Content-Type: application/octet-stream

` + armored + "\n--=_part--\n")
	}
	return fmt.Appendf(nil, withCRLF(`From: <%s>
To: <%s>
Subject: Notice
Date: %s
Message-ID: <%s@%s>
Auto-Submitted: auto-generated
MIME-Version: 1.0
%s`), from, to, now.Format(time.RFC1123Z), rand.Text(), domainOf(from), entity), nil
}

// padded fills a quoted-printable entity with soft line breaks, which decode to nothing, and ends in blanks.
func padded(entity string) []byte {
	const softBreak, ending = "=\r\n", "\r\n"
	missing := max(paddedSize-len(entity)-len(ending), 0)
	return []byte(entity + strings.Repeat(softBreak, missing/len(softBreak)) + strings.Repeat(" ", missing%len(softBreak)) + ending)
}

func withCRLF(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") }

func domainOf(address string) string { return address[strings.LastIndex(address, "@")+1:] }
