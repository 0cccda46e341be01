package server_test

import (
	"sync/atomic"
	"testing"

	"letterlock/internal/fault"
	"letterlock/internal/storage/blob"
	"letterlock/protocol"
)

// troubledBlobs answers deletions with whatever trouble returns.
type troubledBlobs struct {
	blob.Store
	trouble func() error
}

func (b troubledBlobs) DeleteFolder(folder string) error {
	if err := b.trouble(); err != nil {
		return err
	}
	return b.Store.DeleteFolder(folder)
}

func TestDeletingDoesNotDependOnTheBlobStore(t *testing.T) {
	t.Parallel()
	for name, hangs := range map[string]bool{"it fails": false, "it hangs": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := newWorld(t)
			var attempts atomic.Int64
			back := make(chan struct{})
			w.app.Reports.Blobs = troubledBlobs{w.app.Reports.Blobs, func() error {
				select {
				case <-back:
					return nil
				default:
				}
				if attempts.Add(1); hangs {
					<-back
				}
				return fault.ErrUnavailable
			}}
			report, upload := w.send(draft(attachment("content"))), "/uploads/"+string(w.upload().ID)
			check(w.Call(w.ctx, "PUT "+upload+"/segments/0", must(protocol.NewSessionKey().SealSegment([]byte("x"))), nil))

			check(w.as("first").Call(w.ctx, "DELETE "+report.path, nil, nil))
			check(w.Call(w.ctx, "DELETE "+upload, nil, nil))
			w.equal([2]int{w.count("reports"), len(w.blobs())}, [2]int{0, 2})
			if hangs {
				// The second request did not join the first in waiting.
				w.equal(attempts.Load(), int64(1))
			}

			close(back)
			w.sweep()
			w.equal([2]int{w.count("uploads"), len(w.blobs())}, [2]int{})
		})
	}
}
