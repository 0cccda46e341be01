package blob

import (
	"bytes"
	"context"
	"crypto/md5"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"letterlock/internal/fault"
	"letterlock/protocol"
)

const (
	// s3TimeLimit covers all attempts at one blob, one page of a listing or one batch of deletions.
	s3TimeLimit = 20 * time.Second
	s3Attempts  = 3
	s3PageSize  = 1000
	// absentKey is the name of no object.
	absentKey = ".letterlock-absent"
)

var errTooLarge = fmt.Errorf("a blob has at most %d bytes", protocol.MaxSegmentSize)

// S3 stores each blob as the object PREFIX/FOLDER/NAME. It counts on a server whose reads and
// listings show every finished write. A failure that may pass wraps [fault.ErrUnavailable].
type S3 struct {
	core *minio.Core
	// checker makes one attempt, where core makes several.
	checker        *minio.Core
	keys           *keySource
	bucket, prefix string
	timeLimit      time.Duration
	pageSize       int
	state          s3State
}

// OpenS3 checks that it can list the bucket at
//
//	s3://[KEY:SECRET@]BUCKET[/PREFIX]?endpoint=https://HOST[:PORT][&region=REGION]
//
// and uses fallback if that holds no key. It writes nothing, and contacts no host but the endpoint.
func OpenS3(ctx context.Context, address string, fallback Credentials) (*S3, error) {
	a, err := parseS3Address(address, fallback)
	if err != nil {
		return nil, err
	}
	s := &S3{bucket: a.bucket, prefix: a.prefix, timeLimit: s3TimeLimit, pageSize: s3PageSize}
	s.state.refusals = map[string]datedError{}
	if s.keys, err = newKeySource(a.Credentials); err != nil {
		return nil, err
	}
	transport := newOneHost(a.endpoint.Host)
	if s.core, err = newCore(a, s.keys, transport, s3Attempts); err != nil {
		return nil, err
	}
	if s.checker, err = newCore(a, s.keys, transport, 1); err != nil {
		return nil, err
	}
	if err := s.probe(ctx); err != nil {
		return nil, err
	}
	s.checkVersions(ctx)
	return s, nil
}

func newCore(a s3Address, keys *keySource, transport oneHost, attempts int) (*minio.Core, error) {
	core, err := minio.NewCore(a.endpoint.Host, &minio.Options{
		Creds:        credentials.New(keys),
		Secure:       a.endpoint.Scheme == "https",
		Transport:    transport,
		Region:       a.region,
		BucketLookup: minio.BucketLookupPath,
		MaxRetries:   attempts,
	})
	if err != nil {
		return nil, errors.New("bad S3 address: the endpoint's host is not a host name or an IP address")
	}
	core.SetS3EnableDualstack(strings.Contains(a.endpoint.Host, ".dualstack."))
	return core, nil
}

func (s *S3) probe(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeLimit)
	defer cancel()
	absent := s.prefix + absentKey
	if _, err := s.firstUnder(ctx, s.core, absent); err != nil {
		return s3Failure("open S3 bucket", err)
	}
	// A web server that says yes to everything passes for an empty bucket, and would seem to store blobs.
	body, _, _, err := s.core.GetObject(ctx, s.bucket, absent, minio.GetObjectOptions{})
	if err == nil {
		_ = body.Close()
	} else if reply, answered := errors.AsType[minio.ErrorResponse](err); !answered || reply.StatusCode >= 500 {
		return s3Failure("open S3 bucket", err)
	} else if reply.StatusCode >= 400 {
		return nil
	}
	return errors.New("open S3 bucket: the endpoint is not an S3 server, as it serves objects that do not exist")
}

func (s *S3) key(folder, name string) string { return s.prefix + folder + "/" + name }

// Put returns once the server has checked the blob against its digests and stored it.
func (s *S3) Put(folder, name string, data []byte) error {
	if len(data) > protocol.MaxSegmentSize {
		return fmt.Errorf("write blob: %w", errTooLarge)
	}
	return s.call("write blob", func() error { return s.put(s.key(folder, name), data) })
}

func (s *S3) put(key string, data []byte) error {
	ctx, cancel := context.WithTimeout(context.Background(), s.timeLimit)
	defer cancel()
	// Servers differ in which digest they check. The option only turns off signing in chunks, which not all can read.
	md5Sum, sha256Sum := md5.Sum(data), sha256.Sum256(data)
	_, err := s.core.PutObject(ctx, s.bucket, key, bytes.NewReader(data), int64(len(data)),
		base64.StdEncoding.EncodeToString(md5Sum[:]), hex.EncodeToString(sha256Sum[:]), minio.PutObjectOptions{DisableContentSha256: true})
	return s3Failure("write blob", err)
}

// Get returns a blob, unless it is larger than a segment can be.
func (s *S3) Get(folder, name string) (data []byte, err error) {
	err = s.call("read blob", func() error {
		data, err = s.get(s.key(folder, name))
		return err
	})
	return data, err
}

func (s *S3) get(key string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(context.Background(), s.timeLimit)
	defer cancel()
	body, _, _, err := s.core.GetObject(ctx, s.bucket, key, minio.GetObjectOptions{})
	if minio.ToErrorResponse(err).Code == minio.NoSuchKey {
		return nil, s.confirmMissing(ctx, key)
	} else if err != nil {
		return nil, s3Failure("read blob", err)
	}
	defer body.Close()
	data, err := io.ReadAll(io.LimitReader(body, protocol.MaxSegmentSize+1))
	if err != nil {
		return nil, s3Failure("read blob", err)
	}
	if len(data) > protocol.MaxSegmentSize {
		return nil, fmt.Errorf("read blob: %w", errTooLarge)
	}
	return data, nil
}

// confirmMissing asks a second time, because the library takes any page with
// status 404, such as a proxy's, for a missing object.
func (s *S3) confirmMissing(ctx context.Context, key string) error {
	switch first, err := s.firstUnder(ctx, s.core, key); {
	case err != nil:
		return s3Failure("read blob", err)
	case first == key:
		return fmt.Errorf("read blob: %w: the S3 server lists the blob but does not serve it", fault.ErrUnavailable)
	}
	return fmt.Errorf("read blob: %w", fs.ErrNotExist)
}

// List returns a folder's blobs. A folder that is not there has none.
func (s *S3) List(folder string) (entries []Entry, err error) {
	err = s.call("list blobs", func() error {
		entries, err = s.list(folder)
		return err
	})
	return entries, err
}

func (s *S3) list(folder string) ([]Entry, error) {
	var entries []Entry
	prefix := s.key(folder, "")
	for object := range s.objects(context.Background(), s.core, minio.ListObjectsOptions{Prefix: prefix}) {
		if object.Err != nil {
			return nil, s3Failure("list blobs", object.Err)
		}
		if !strings.HasSuffix(object.Key, "/") {
			entries = append(entries, Entry{Name: strings.TrimPrefix(object.Key, prefix), Modified: object.LastModified})
		}
	}
	return entries, nil
}

// Folders yields the names of the folders that start with prefix, a batch at a time and in no order.
func (s *S3) Folders(prefix string) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		if err := s.requireReachable(); err != nil {
			yield(nil, fmt.Errorf("list blob folders: %w", err))
			return
		}
		var names []string
		for object := range s.objects(context.Background(), s.core, minio.ListObjectsOptions{Prefix: s.prefix + prefix}) {
			if object.Err != nil {
				yield(nil, s3Failure("list blob folders", object.Err))
				return
			}
			if name, isFolder := strings.CutSuffix(strings.TrimPrefix(object.Key, s.prefix), "/"); isFolder && name != "" {
				names = append(names, name)
			}
			if len(names) == s.pageSize {
				if !yield(names, nil) {
					return
				}
				names = nil
			}
		}
		if len(names) > 0 {
			yield(names, nil)
		}
	}
}

// firstUnder returns the first key that starts with prefix, if there is one.
func (s *S3) firstUnder(ctx context.Context, core *minio.Core, prefix string) (string, error) {
	for object := range s.objects(ctx, core, minio.ListObjectsOptions{Prefix: prefix}) {
		return object.Key, object.Err
	}
	return "", nil
}

// objects yields the objects and folders that options select, or ends with
// one that has Err set. The caller's own time does not count towards the limit.
func (s *S3) objects(ctx context.Context, core *minio.Core, options minio.ListObjectsOptions) iter.Seq[minio.ObjectInfo] {
	options.MaxKeys, options.FetchOwner = s.pageSize, new(false)
	return func(yield func(minio.ObjectInfo) bool) {
		ctx, cancel := context.WithCancelCause(ctx)
		defer cancel(nil)
		limit := time.AfterFunc(s.timeLimit, func() { cancel(context.DeadlineExceeded) })
		defer limit.Stop()
		for object := range core.ListObjectsIter(ctx, s.bucket, options) {
			if ctx.Err() != nil {
				break
			}
			limit.Stop()
			if !yield(object) || object.Err != nil {
				return
			}
			limit.Reset(s.timeLimit)
		}
		// The library ends a cancelled listing as if it were complete.
		if ctx.Err() != nil {
			yield(minio.ObjectInfo{Err: context.Cause(ctx)})
		}
	}
}
