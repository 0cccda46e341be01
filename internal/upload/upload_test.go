package upload_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"letterlock/internal/sitetest"
	. "letterlock/internal/sitetest/must"
	"letterlock/protocol"
	"letterlock/wire"
)

func TestUnfinishedUploadsHaveLimitedRoom(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	segment := Must(protocol.NewSessionKey().SealSegment(make([]byte, 1000)))
	w.App.Uploads.MaxUnfinished = int64(2 * len(segment))
	w.SendReport(sitetest.Draft(sitetest.Attachment("what is in a report does not count")))
	idle, busy := w.StartUpload(), w.StartUpload()
	Check(w.Put(idle, 0, segment))
	Check(w.Put(idle, 0, segment))
	Check(w.Put(busy, 0, segment))
	w.Wait(9 * time.Minute)
	w.Refused(w.Put(busy, 1, segment), 413, "too_many_uploads")
	w.SendReport(sitetest.Draft())
	w.Wait(time.Minute)
	Check(w.Put(busy, 1, segment))
	w.Refused(w.Put(idle, 1, segment), 404, "not_found")
	w.Equal(len(w.Blobs()), 3)

	w.SQL(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4998)
		INSERT INTO uploads (site_id, id, state, touched_at) SELECT 1, 'u' || i, 'open', $1 FROM n`, w.Now().Unix())
	w.StartUpload()
	w.Refused(w.Call(w.Ctx, "POST /uploads", nil, nil), 413, "too_many_uploads")
}

func TestUploadRules(t *testing.T) {
	t.Parallel()
	w := sitetest.New(t)
	report, upload := w.SendReport(sitetest.Draft()), w.StartUpload()
	put := func(number int, segment []byte) error {
		return w.Call(w.Ctx, fmt.Sprintf("PUT /uploads/%s/segments/%d", upload.ID, number), segment, nil)
	}
	seal := func() []byte { return Must(protocol.NewSessionKey().SealSegment([]byte("x"))) }
	attach := func(segments int) error {
		item := w.SealItem(report.Whistleblower, protocol.KindFile, report.ID, "x", w.As("first"), w.As("second"))
		return report.Whistleblower.Call(w.Ctx, "POST "+report.Path+"/files", wire.NewFile{NewItem: item, UploadID: upload.ID, Segments: segments}, nil)
	}
	segment := seal()
	Check(put(1, segment))
	Check(put(1, segment))
	w.Refused(put(1, seal()), 409, "segment_differs")
	w.Refused(put(0, []byte(strings.Repeat("readable ", 20))), 422, "not_encrypted")
	w.Refused(put(0, make([]byte, protocol.MaxSegmentSize+1)), 413, "too_large")
	w.Refused(put(protocol.MaxSegments, segment), 413, "file_too_large")
	w.Equal(len(w.Blobs()), 1)
	w.Refused(attach(1), 409, "upload_incomplete")
	w.Refused(attach(2), 409, "upload_incomplete")
	Check(put(0, seal()))
	Check(attach(2))
	w.Refused(attach(2), 409, "upload_incomplete")
	w.Refused(put(2, segment), 404, "not_found")
	w.Refused(w.Call(w.Ctx, "DELETE /uploads/"+string(upload.ID), nil, nil), 404, "not_found")

	upload = w.StartUpload()
	Check(put(0, segment))
	w.Wait(sitetest.Day - time.Minute)
	w.Sweep()
	w.Equal(len(w.Blobs()), 3)
	w.Wait(2 * time.Minute)
	w.Sweep()
	w.Equal(len(w.Blobs()), 2)
}
