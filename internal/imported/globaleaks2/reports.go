package globaleaks2

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"time"

	"letterlock/internal/imported"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const progressEvery = time.Second

// tip is one old report while it is being converted.
type tip struct {
	*importer
	imported.Report
	row  row
	what string
	// accesses are the rows of receivertip. One whose user is gone has no id.
	accesses []access
}

type access struct {
	row
	user wire.Reader
}

func (im *importer) importReports() {
	im.tally.items = map[protocol.Kind]int{}
	im.old.all(`CREATE TEMP TABLE in_order AS SELECT rowid AS position FROM internaltip ORDER BY creation_date, rowid`)
	total := im.old.one(`SELECT count(*) AS n FROM temp.in_order`).number("n")
	var shown time.Time
	for n := 1; n <= total && im.err == nil && im.old.err == nil && im.old.denied == nil; n++ {
		im.importReport(im.old.one(`SELECT t.* FROM temp.in_order o CROSS JOIN internaltip t ON t.rowid = o.position WHERE o.rowid = ?`, n))
		if time.Since(shown) > progressEvery || n == total {
			shown = time.Now()
			_, _ = fmt.Fprintf(im.Progress, "Reports: %d of %d\n", n, total)
		}
	}
	if n := im.old.one(`SELECT count(*) AS n FROM fieldanswer WHERE internaltip_id NOT IN (SELECT id FROM internaltip)`).number("n"); n > 0 {
		im.omit("Answers of deleted reports", "%d rows that GlobaLeaks had failed to delete were left out", n)
	}
}

// reportID keeps a UUID's digits, so that a report can be traced to its old row.
func reportID(old string) protocol.ReportID {
	if uuidPattern.MatchString(old) {
		return protocol.ReportID(strings.ReplaceAll(old, "-", ""))
	}
	sum := sha256.Sum256([]byte(old))
	return protocol.ReportID(hex.EncodeToString(sum[:16]))
}

func (im *importer) importReport(old row) {
	created, questions := cmp.Or(old.time("creation_date"), im.Now), im.schemaOf(old.text("questionnaire_hash"))
	t := &tip{importer: im, row: old}
	t.Row = store.Report{
		ID: reportID(old.text("id")), ChannelID: im.channelOf(old.text("context_id")).ID, CreatedAt: created,
		Import:               store.Import{FormerNumber: fmt.Sprintf("%s-%d", created.Format("20060102"), old.number("progressive"))},
		QuestionnaireVersion: questions.version, TitleQuestion: questions.titleQuestion, Progress: wire.Progress{Status: wire.StatusNew},
	}
	t.what = "Report " + t.Row.Import.FormerNumber
	// The year 3000 stands for never.
	if expires := old.time("expiration_date"); expires.Year() < 3000 {
		t.Row.ExpiresAt = latest(expires, im.Now.Add(gracePeriod))
	}
	t.readRecipients()
	t.readReceipt()

	answers := im.readAnswers(old.text("id"))
	identity, guarded := im.takeIdentity(questions, answers)
	t.addIdentity(identity, guarded)
	t.addConversation()
	t.addFiles()
	slices.SortStableFunc(t.Items, func(a, b imported.Item) int { return a.CreatedAt.Compare(b.CreatedAt) })
	t.Items = slices.Insert(t.Items, 0, imported.Item{
		Kind: protocol.KindAnswers, CreatedAt: created, Readers: t.withWhistleblower(t.everyone()...), Body: convertEntry(questions.fields, answers),
	})

	im.tally.reports++
	im.write(func(tx *store.Tx) error { return imported.Add(tx, im.blobs, store.FirstSite, t.Report) })
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

func (t *tip) add(item imported.Item) {
	item.CreatedAt = cmp.Or(item.CreatedAt, t.Row.CreatedAt)
	t.Items = append(t.Items, item)
	t.tally.items[item.Kind]++
}

func (t *tip) readRecipients() {
	for _, old := range t.old.lookUp("receivertip", "internaltip_id", t.row.text("id")) {
		user := t.users[old.text("receiver_id")]
		if user.Role != wire.RoleRecipient {
			t.omit(t.what, "one of its recipients no longer exists, or is no longer a recipient")
			t.accesses = append(t.accesses, access{old, wire.Reader{Name: formerRecipient}})
			continue
		}
		t.accesses = append(t.accesses, access{old, user.Reader()})
		if slices.Contains(t.everyone(), store.UserReader(user.ID)) {
			continue
		}
		opened := old.isSet("access_counter")
		if opened {
			t.Row.Status = wire.StatusOpen
		}
		hasRead := opened && !old.time("last_access").Before(t.row.time("update_date"))
		t.Recipients = append(t.Recipients, imported.Recipient{Reader: user.Reader(), HasRead: hasRead})
	}
	if len(t.Recipients) == 0 {
		t.omit(t.what, "has no recipient, so no member of staff can read it; it is deleted once it has no valid receipt either")
	}
}

func (t *tip) everyone() (ids []store.Reader) {
	for _, recipient := range t.Recipients {
		ids = append(ids, store.UserReader(recipient.ID))
	}
	return ids
}

// only returns the reader behind an access, or nobody if they are gone.
func (a access) only() []store.Reader {
	if a.user.ID == "" {
		return nil
	}
	return []store.Reader{store.UserReader(a.user.ID)}
}

func (t *tip) withWhistleblower(readers ...store.Reader) []store.Reader {
	if t.ReceiptDigest == nil {
		return readers
	}
	return append(readers, store.Whistleblower)
}

func (t *tip) readReceipt() {
	link := "id"
	if t.old.version <= 34 {
		link = "internaltip_id"
	}
	old := first(t.old.lookUp("whistleblowertip", link, t.row.text("id")))
	lastVisit := latest(t.Row.CreatedAt, old.time("last_access"), t.row.time("wb_last_access"))
	ends := lastVisit.AddDate(0, 0, t.accessDays())
	if t.old.version <= 32 {
		// A receipt lasted as long as its report.
		ends = cmp.Or(t.Row.ExpiresAt, t.Now.AddDate(10, 0, 0))
	}
	if digest := digestOf(old.text("receipt_hash")); digest != nil && !t.receipts[[32]byte(digest)] {
		t.ReceiptDigest, t.receipts[[32]byte(digest)] = digest, true
		t.Row.WBAccessEndsAt = latest(ends, t.Now.Add(gracePeriod))
		return
	}
	if old != nil {
		t.omit(t.what, "its receipt is unreadable or belongs to an earlier report too, and will not work")
	}
	t.Row.WBAccessEndsAt = slices.MinFunc([]time.Time{ends, t.Now}, time.Time.Compare)
}

func (t *tip) addIdentity(identity map[string]string, guarded bool) {
	if len(identity) == 0 {
		return
	}
	given := cmp.Or(t.row.time("identity_provided_date"), t.Row.CreatedAt)
	var readers []store.Reader
	for i, recipient := range t.Recipients {
		permitted := slices.ContainsFunc(t.accesses, func(a access) bool {
			return a.user.ID == recipient.ID && a.isSet("can_access_whistleblower_identity")
		})
		if permitted || !guarded {
			readers, t.Recipients[i].IdentitySince = append(readers, store.UserReader(recipient.ID)), given
		}
	}
	t.Row.IdentityGuarded = guarded
	t.add(imported.Item{Kind: protocol.KindIdentity, CreatedAt: given, Readers: t.withWhistleblower(readers...), Body: identity})
}
