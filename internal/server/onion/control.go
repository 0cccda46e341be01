package onion

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/textproto"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	replyLimit = 30 * time.Second
	cookieSize = 32
)

// control is a connection to tor's control port. The services that it adds end with it.
type control struct {
	conn net.Conn
	text *textproto.Conn
}

// dial connects to HOST:PORT or unix:PATH, until ctx ends.
func dial(ctx context.Context, address, password string) (*control, error) {
	network := "tcp"
	if path, ok := strings.CutPrefix(address, "unix:"); ok {
		network, address = "unix", path
	}
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return nil, fmt.Errorf("reach tor's control port: %w", err)
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	c := &control{conn, textproto.NewConn(conn)}
	if err := c.authenticate(password); err != nil {
		return nil, fmt.Errorf("sign in to tor's control port: %w", err)
	}
	return c, nil
}

// reply is the text of tor's answer.
type reply string

var keyValue = regexp.MustCompile(`([\w/-]+)=("(?:[^"\\]|\\.)*"|\S*)`)

func (r reply) value(key string) string {
	for _, match := range keyValue.FindAllStringSubmatch(string(r), -1) {
		if match[1] == key {
			return unquote(match[2])
		}
	}
	return ""
}

// unquote undoes tor's escapes. They are C's, so unlike in Go an apostrophe is escaped between double quotes.
func unquote(value string) string {
	forGo := strings.NewReplacer(`\\`, `\\`, `\'`, `'`).Replace(value)
	if unquoted, err := strconv.Unquote(forGo); err == nil {
		return unquoted
	}
	return value
}

// ask sends a command. If tor refuses it, the error is a [textproto.Error].
func (c *control) ask(format string, args ...any) (reply, error) {
	if err := c.conn.SetDeadline(time.Now().Add(replyLimit)); err != nil {
		return "", err
	}
	if err := c.text.PrintfLine(format, args...); err != nil {
		return "", err
	}
	_, text, err := c.text.ReadResponse(250)
	return reply(text), err
}

func (c *control) authenticate(password string) error {
	info, err := c.ask("PROTOCOLINFO 1")
	if err != nil {
		return err
	}
	secret := []byte(password)
	switch methods := strings.Split(info.value("METHODS"), ","); {
	case password != "" || slices.Contains(methods, "NULL"):
	case slices.Contains(methods, "SAFECOOKIE"):
		if secret, err = c.proveCookie(info.value("COOKIEFILE")); err != nil {
			return err
		}
	default:
		return errors.New("it wants a password; give one with --tor-password-file")
	}
	_, err = c.ask("AUTHENTICATE %x", secret)
	return err
}

// proveCookie follows SAFECOOKIE, so that whatever listens there learns nothing of a file that it cannot read.
func (c *control) proveCookie(path string) ([]byte, error) {
	if file, err := os.Stat(path); err == nil && file.Size() != cookieSize {
		return nil, errors.New("the file that it names is no cookie")
	}
	cookie, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w; add this user to tor's group, or use --tor-password-file", err)
	}
	ours := make([]byte, 32)
	rand.Read(ours)
	challenge, err := c.ask("AUTHCHALLENGE SAFECOOKIE %x", ours)
	if err != nil {
		return nil, err
	}
	theirs, nonceErr := hex.DecodeString(challenge.value("SERVERNONCE"))
	proof, proofErr := hex.DecodeString(challenge.value("SERVERHASH"))
	hash := func(direction string) []byte {
		mac := hmac.New(sha256.New, []byte("Tor safe cookie authentication "+direction+" hash"))
		mac.Write(slices.Concat(cookie, ours, theirs))
		return mac.Sum(nil)
	}
	if nonceErr != nil || proofErr != nil || !hmac.Equal(proof, hash("server-to-controller")) {
		return nil, errors.New("it does not know tor's cookie")
	}
	return hash("controller-to-server"), nil
}
