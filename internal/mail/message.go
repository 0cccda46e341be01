package mail

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"mime/quotedprintable"
	"slices"
	"strconv"
	"strings"
	"time"

	"letterlock/internal/store"
	"letterlock/protocol"
)

const (
	maxNumbersListed = 20
	// paddedSize is above the longest text, so that an encrypted mail's size says nothing.
	paddedSize = 8 << 10
)

var sentences = []struct {
	kind store.NoticeKind
	text string
}{
	{store.NoticeTest, "This is the test that you asked for. Mail works."},
	{store.NoticeReset, "Your account was reset. If you did not expect that, ask your admin at once."},
	{store.NoticeReport, "New in your inbox:"},
	{store.NoticeReply, "Something was added to:"},
	{store.NoticeAcknowledge, "The acknowledgement is due soon, or overdue, for:"},
	{store.NoticeFeedback, "Feedback is due soon, or overdue, for:"},
	{store.NoticeExpiry, "To be deleted within a week, unless you postpone it:"},
	{store.NoticeIdentityRequest, "A request waits for your decision on:"},
	{store.NoticeDecision, "Your request was decided on:"},
}

// digest words notices that are sorted by report number. Its order is fixed, and so tells nothing of what came first.
func digest(siteName string, notices []store.Notice) string {
	numbers := map[store.NoticeKind][]string{}
	isNew := map[int64]bool{}
	for _, n := range notices {
		isNew[n.ReportNumber] = isNew[n.ReportNumber] || n.Kind == store.NoticeReport
	}
	for _, n := range notices {
		// A report's own files would otherwise show as additions.
		if n.Kind != store.NoticeReply || !isNew[n.ReportNumber] {
			numbers[n.Kind] = append(numbers[n.Kind], strconv.FormatInt(n.ReportNumber, 10))
		}
	}
	paragraphs := []string{siteName}
	for _, sentence := range sentences {
		if listed := slices.Compact(numbers[sentence.kind]); len(listed) > 0 {
			paragraphs = append(paragraphs, sentence.text+nameReports(listed))
		}
	}
	return strings.Join(append(paragraphs, "Sign in at your usual address. These mails never hold a link.\n"), "\n\n")
}

func nameReports(numbers []string) string {
	switch {
	case numbers[0] == "0":
		return ""
	case len(numbers) == 1:
		return " report " + numbers[0]
	case len(numbers) > maxNumbersListed:
		return fmt.Sprintf(" reports %s and %d more", strings.Join(numbers[:maxNumbersListed], ", "), len(numbers)-maxNumbersListed)
	}
	return " reports " + strings.Join(numbers, ", ")
}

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
