package faults_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/client"
	"letterlock/protocol"
	"letterlock/wire"
)

var passwords = []string{"the first password", "the second password", "the third password"}

// site is a server with staff, whose sign-ins outlast its restarts.
type site struct {
	*machine
	*client.Client
	ctx context.Context
	// giver and witness receive every report. The others get theirs by grants.
	giver, witness, colleague *client.Session
	changer, replacer         *account
	reports                   []*sentReport
}

type sentReport struct {
	*client.Sealed
	text string
}

// account is a user with the secrets of the passwords that they go through.
type account struct {
	*client.Session
	secrets []protocol.Secret
	// current indexes secrets and passwords.
	current int
}

func newSite(t *testing.T) *site {
	s := &site{machine: newMachine(t), ctx: t.Context()}
	s.Client = client.New("http://127.0.0.1", s.Transport)
	s.start()
	admin := s.claim("admin", 1)
	add := func(username string, secrets int, channels []wire.ChannelID) *account {
		Must(admin.CreateUser(s.ctx, wire.UserDetails{Username: username, Name: username, Role: wire.RoleRecipient, ChannelIDs: channels}))
		return s.claim(username, secrets)
	}
	none := []wire.ChannelID{}
	s.giver, s.witness, s.colleague = add("giver", 1, nil).Session, add("witness", 1, nil).Session, add("colleague", 1, none).Session
	s.changer, s.replacer = add("changer", len(passwords), none), add("replacer", len(passwords), none)
	Check(admin.Call(s.ctx, "PUT /admin/security", wire.Security{Profile: protocol.Modern}, nil))
	// One report each for the changing accounts, the uploads and the first grant.
	for range 3 {
		Check(s.report().send(s.ctx))
	}
	for _, a := range []*account{s.changer, s.replacer} {
		Check(s.giver.Grant(s.ctx, s.reports[0].Request.ID, readerOf(a.Session), false))
	}
	return s
}

// claim gives a new account the first password and the kind of key that is quickest to make and use.
func (s *site) claim(username string, secrets int) *account {
	var salt wire.Salt
	Check(s.Call(s.ctx, "POST /auth/salt", wire.SaltRequest{Username: username}, &salt))
	derive := func(password string) protocol.Secret {
		return Must(protocol.Derive(password, salt.UserSalt, salt.KDFLogN))
	}
	a := &account{Session: Must(s.SignIn(s.ctx, username, defaultPassword))}
	for _, password := range passwords[:secrets] {
		a.secrets = append(a.secrets, derive(password))
	}
	a.Key = Must(protocol.GenerateKey(protocol.Modern, time.Now()))
	Check(a.Call(s.ctx, "PUT /me/credentials", wire.Credentials{
		OldAuthTokenHash: derive(defaultPassword).Hash, NewAuthTokenHash: a.secrets[0].Hash,
		PublicKey: Must(a.Key.Public().Armor()), EncPrivateKey: Must(a.Key.Lock(a.secrets[0].Passphrase)),
	}, nil))
	return a
}

func readerOf(session *client.Session) wire.Reader {
	return wire.Reader{ID: session.User.ID, Name: session.User.Name, PublicKey: Must(session.Key.Public().Armor())}
}

func (s *site) require(holds bool, format string, args ...any) {
	s.t.Helper()
	if !holds {
		s.t.Fatalf(format, args...)
	}
}

// reads fails the test unless the reader can open all of the report, or is told that there is none.
func (s *site) reads(reader *client.Session, report *sentReport) bool {
	opened, err := reader.Report(s.ctx, report.Request.ID)
	if client.HasCode(err, "not_found") {
		return false
	}
	Check(err)
	s.require(opened.Answers.Err == nil && opened.Answers.Body["summary"] == report.text, "a report's answers are not whole: %v", opened.Answers.Err)
	s.require(len(opened.Files) > 0, "a report lacks its file")
	for _, file := range opened.Files {
		s.require(file.Err == nil, "a report's file does not open: %v", file.Err)
	}
	var content bytes.Buffer
	err = reader.Download(s.ctx, report.Request.ID, opened.Files[0], &content)
	s.require(err == nil && content.String() == report.text, "a file is not whole: %v", err)
	return true
}

func (s *site) report() *operation {
	report := &sentReport{text: rand.Text()}
	report.Sealed = Must(s.Seal(s.ctx, client.Draft{
		Answers: map[string]any{"summary": report.text},
		Files:   []client.Attachment{{Name: "a.txt", Type: "text/plain", Content: bytes.NewReader([]byte(report.text))}},
	}))
	s.reports = append(s.reports, report)
	return &operation{
		kind: "report", lasting: true,
		send: func(ctx context.Context) error { return s.Send(ctx, report.Sealed) },
		happened: func() bool {
			if !s.reads(s.witness, report) {
				return false
			}
			var session wire.ReceiptSession
			Check(s.Call(s.ctx, "POST /auth/receipt", wire.ReceiptSignIn{ReceiptHash: report.Request.ReceiptHash}, &session))
			s.require(session.WBEncPrivateKey == report.Request.WBEncPrivateKey, "a receipt leads to another key")
			return true
		},
	}
}

// upload sends a file of two segments and attaches it. It never repeats a request that was confirmed.
func (s *site) upload() *operation {
	// The newest report is being granted, which a new file would rightly upset.
	report, content := s.reports[len(s.reports)-2], make([]byte, protocol.SegmentSize+100)
	rand.Read(content)
	var upload wire.Upload
	Check(s.Call(s.ctx, "POST /uploads", nil, &upload))
	var stored wire.Report
	fetch := func() { Check(s.witness.Call(s.ctx, "GET /reports/"+string(report.Request.ID), nil, &stored)) }
	fetch()
	readers := []*protocol.PublicKey{Must(protocol.ParsePublicKey(stored.WBPublicKey))}
	for _, recipient := range stored.Recipients {
		readers = append(readers, Must(protocol.ParsePublicKey(recipient.PublicKey)))
	}
	session, file := protocol.NewSessionKey(readers...), protocol.File{Name: "b.bin", Type: "application/octet-stream"}
	var segments [][]byte
	Check(file.Fill(bytes.NewReader(content), session, func(_ int, segment []byte) error {
		segments = append(segments, bytes.Clone(segment))
		return nil
	}))
	place := protocol.Place{Kind: protocol.KindFile, ReportID: report.Request.ID, ID: protocol.NewID[protocol.ItemID]()}
	item := wire.NewItem{ID: place.ID, EncBody: Must(s.witness.Key.Seal(place, file, session, readers, time.Now()))}
	next := 0
	return &operation{
		kind: "upload", lasting: true,
		send: func(ctx context.Context) error {
			for ; next < len(segments); next++ {
				if err := s.Call(ctx, fmt.Sprintf("PUT /uploads/%s/segments/%d", upload.ID, next), segments[next], nil); err != nil {
					return err
				}
			}
			return s.witness.Call(ctx, "POST /reports/"+string(place.ReportID)+"/files", wire.NewFile{NewItem: item, UploadID: upload.ID, Segments: next}, nil)
		},
		happened: func() bool {
			fetch()
			i := slices.IndexFunc(stored.Files, func(file wire.Item) bool { return file.ID == item.ID })
			if i < 0 {
				return false
			}
			for n, sent := range segments {
				var got []byte
				err := s.witness.Call(s.ctx, fmt.Sprintf("GET /reports/%s/files/%s/segments/%d", place.ReportID, item.ID, n), nil, &got)
				s.require(err == nil && bytes.Equal(got, sent), "a segment is not whole: %v", err)
			}
			return true
		},
	}
}

// grant shares the newest report.
func (s *site) grant(handOver bool) *operation {
	report := s.reports[len(s.reports)-1]
	grant := Must(s.giver.PrepareGrant(s.ctx, report.Request.ID, readerOf(s.colleague)))
	grant.HandOver = handOver
	attempts := 0
	return &operation{
		kind: "grant", lasting: true,
		send: func(ctx context.Context) error {
			err := s.giver.Call(ctx, "POST /reports/"+string(report.Request.ID)+"/recipients", grant, nil)
			// Whoever has handed a report over no longer sees it.
			if attempts++; handOver && attempts > 1 && client.HasCode(err, "not_found") {
				return nil
			}
			return err
		},
		happened: func() bool {
			granted := s.reads(s.colleague, report)
			s.require(s.reads(s.giver, report) != (granted && handOver), "a hand-over is half done")
			return granted
		},
	}
}

func (s *site) passwordChange() *operation {
	a := s.changer
	return s.changeAccount("password change", a, a.Key, "PUT /me/credentials", func(old, next protocol.Secret, locked string) any {
		return wire.Credentials{OldAuthTokenHash: old.Hash, NewAuthTokenHash: next.Hash, EncPrivateKey: locked}
	})
}

func (s *site) keyReplacement() *operation {
	a, key := s.replacer, Must(protocol.GenerateKey(protocol.Modern, time.Now()))
	own := []*protocol.PublicKey{a.Key.Public()}
	Check(a.Call(s.ctx, "PUT /me/next-key", wire.NextKey{
		PasswordProof: wire.PasswordProof{AuthTokenHash: a.secrets[a.current].Hash}, PublicKey: Must(key.Public().Armor()),
		EncNextKey: Must(a.Key.Seal(protocol.AccountPlace(protocol.KindNextKey), "the private half", protocol.NewSessionKey(own...), own, time.Now())),
	}, nil))
	var page wire.PacketsToMove
	Check(a.Call(s.ctx, "GET /me/next-key/packets", nil, &page))
	for i, held := range page.Packets {
		page.Packets[i].Packet = Must(a.Key.Rewrap(held.Packet, key.Public()))
	}
	Check(a.Call(s.ctx, "POST /me/next-key/packets", page.HeldPackets, nil))
	return s.changeAccount("key replacement", a, key, "PUT /me/key", func(old, next protocol.Secret, locked string) any {
		return wire.KeyChange{OldAuthTokenHash: old.Hash, NewAuthTokenHash: next.Hash, KDFLogN: protocol.MinLogN, EncPrivateKey: locked}
	})
}

// changeAccount moves an account to its next password, which then locks key.
func (s *site) changeAccount(kind string, a *account, key *protocol.PrivateKey, route string, request func(old, next protocol.Secret, locked string) any) *operation {
	old, next := a.current, (a.current+1)%len(passwords)
	locked := Must(key.Lock(a.secrets[next].Passphrase))
	body := request(a.secrets[old], a.secrets[next], locked)
	return &operation{
		kind: kind,
		send: func(ctx context.Context) error { return a.Call(ctx, route, body, nil) },
		happened: func() bool {
			// Looking at the stored key first spares a wrong guess, which the server would slow.
			var me wire.Me
			Check(a.Call(s.ctx, "GET /me", nil, &me))
			if a.current = old; me.EncPrivateKey == locked {
				a.current = next
			}
			var session wire.UserSession
			err := s.Call(s.ctx, "POST /auth/user", wire.UserSignIn{Username: a.User.Username, AuthTokenHash: a.secrets[a.current].Hash}, &session)
			s.require(err == nil, "after a %s, the password that locks the key does not sign in: %v", kind, err)
			a.Key, err = protocol.UnlockKey(session.EncPrivateKey, a.secrets[a.current].Passphrase)
			s.require(err == nil, "after a %s, the password does not open the key: %v", kind, err)
			s.require(s.reads(a.Session, s.reports[0]), "after a %s, a report is gone", kind)
			return a.current == next
		},
	}
}

// signInAsPeopleDo starts from typed passwords and a typed receipt, where the rounds reuse their hashes.
func (s *site) signInAsPeopleDo() {
	for _, a := range []*account{s.changer, s.replacer} {
		s.require(s.reads(Must(s.SignIn(s.ctx, a.User.Username, passwords[a.current])), s.reports[0]), "%s lost a report", a.User.Username)
	}
	last := s.reports[len(s.reports)-1]
	Check(Must(Must(s.SignInByReceipt(s.ctx, last.Receipt)).Report(s.ctx, last.Request.ID)).Answers.Err)
}
