// Package client talks to a Letterlock site as the browser does: it makes the
// keys, encrypts and decrypts, and sends the server nothing that it could read.
package client

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"letterlock/protocol"
	"letterlock/wire"
)

// maxReply bounds what a server can make the client hold in memory.
const maxReply = 128 << 20

const maxProofs = 8

// Client is a connection to one site. It is safe for concurrent use.
type Client struct {
	// AskCode, if set, gets a code from the user's authenticator app when a sign-in needs one.
	AskCode func(ctx context.Context) (string, error)

	// ConfirmReaders, if set, is asked before new answers, a text, a file or an identity is encrypted. Every write
	// goes to whoever reads the report at that moment, who may have been added since it was shown. An error refuses
	// them, and nothing is sent.
	ConfirmReaders func(ctx context.Context, readers Readers) error

	api      string
	fragment string
	http     *http.Client
	// clockOffset is how far the server's clock is ahead of ours.
	clockOffset atomic.Int64
}

// New returns a client for the site at url. transport may be nil. If url is the
// site's verified link, the client encrypts only to keys on its signed list: see [ErrUnverified].
func New(url string, transport http.RoundTripper) *Client {
	url, fragment, _ := strings.Cut(url, "#")
	fragment, _ = SplitFragment(fragment)
	return &Client{fragment: fragment, api: strings.TrimSuffix(url, "/") + "/api/v1", http: &http.Client{
		Transport: transport,
		// A redirect could lead a whistleblower's request to any host.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Site fetches the site's description, and takes its clock from it.
func (c *Client) Site(ctx context.Context) (wire.Site, error) {
	var site wire.Site
	if err := c.Call(ctx, "GET /site", nil, &site); err != nil {
		return site, err
	}
	c.clockOffset.Store(int64(time.Until(site.Time)))
	return site, nil
}

func (c *Client) serverTime() time.Time {
	return time.Now().Add(time.Duration(c.clockOffset.Load()))
}

// Call makes one request without signing in. route is a method and a path under
// /api/v1, such as "GET /site". in is sent as JSON, or as it is if it is a
// []byte; out receives JSON, or the reply as it is if it is a *[]byte. Either may
// be nil. A refusal is a *[wire.Problem]. A proof of work is solved when asked for.
func (c *Client) Call(ctx context.Context, route string, in, out any) error {
	return c.call(ctx, http.Header{}, route, in, out)
}

func (c *Client) call(ctx context.Context, header http.Header, route string, in, out any) (err error) {
	body, isRaw := in.([]byte)
	if isRaw {
		header.Set("Content-Type", "application/octet-stream")
	} else if in != nil {
		header.Set("Content-Type", "application/json")
		if body, err = json.Marshal(in); err != nil {
			return err
		}
	}
	reply, err := c.exchange(ctx, header, route, body)
	// The difficulty can rise while a proof is being worked out.
	for range maxProofs {
		problem, ok := errors.AsType[*wire.Problem](err)
		if !ok || problem.Challenge == "" {
			break
		}
		proof, unsolved := protocol.SolveProof(ctx, problem.Challenge, problem.Difficulty)
		if unsolved != nil {
			return unsolved
		}
		header.Set(wire.ProofHeader, proof)
		reply, err = c.exchange(ctx, header, route, body)
	}
	if err != nil || out == nil {
		return err
	}
	if raw, wantsRaw := out.(*[]byte); wantsRaw {
		*raw = reply
	} else if err := json.Unmarshal(reply, out); err != nil {
		return fmt.Errorf("read the server's reply: %w", err)
	}
	return nil
}

func (c *Client) exchange(ctx context.Context, header http.Header, route string, body []byte) ([]byte, error) {
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(ctx, method, c.api+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = header
	response, err := c.http.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(io.LimitReader(response.Body, maxReply+1))
	switch {
	case err != nil:
		return nil, err
	case len(reply) > maxReply:
		return nil, fmt.Errorf("the server's reply is larger than %d MiB", maxReply>>20)
	case response.StatusCode/100 == 2:
		return reply, nil
	}
	problem := &wire.Problem{Detail: fmt.Sprintf("The server answered with status %d.", response.StatusCode)}
	if response.StatusCode == http.StatusRequestEntityTooLarge {
		problem.Detail = "A proxy in front of the site refuses anything this large (status 413). Try smaller files, or none."
	}
	_ = json.Unmarshal(reply, problem) // A proxy's error page keeps the detail above.
	problem.Status = response.StatusCode
	return nil, problem
}

// HasCode reports whether err is a refusal with the given code.
func HasCode(err error, code string) bool {
	problem, ok := errors.AsType[*wire.Problem](err)
	return ok && problem.Code == code
}
