package upload_test

import (
	"sync/atomic"
	"testing"

	"letterlock/internal/fault"
	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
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
			w := sitetest.New(t)
			var attempts atomic.Int64
			back := make(chan struct{})
			w.App.Uploads.Blobs = troubledBlobs{w.App.Uploads.Blobs, func() error {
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
			report, upload := w.SendReport(sitetest.Draft(sitetest.Attachment("content"))), "/uploads/"+string(w.StartUpload().ID)
			Check(w.Call(w.Ctx, "PUT "+upload+"/segments/0", Must(protocol.NewSessionKey().SealSegment([]byte("x"))), nil))

			Check(w.As("first").Call(w.Ctx, "DELETE "+report.Path, nil, nil))
			Check(w.Call(w.Ctx, "DELETE "+upload, nil, nil))
			w.Equal([2]int{w.Count("reports"), len(w.Blobs())}, [2]int{0, 2})
			if hangs {
				// The second request did not join the first in waiting.
				w.Equal(attempts.Load(), int64(1))
			}

			close(back)
			w.Sweep()
			w.Equal([2]int{w.Count("uploads"), len(w.Blobs())}, [2]int{})
		})
	}
}
