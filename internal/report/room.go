package report

import (
	"cmp"
	"context"
	"time"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
	"letterlock/wire"
)

// Room limits what strangers can make the server keep. A zero field takes its default.
type Room struct {
	// MinFreeDisk is the free space, in bytes, below which files are refused. Whistleblowers'
	// texts go on for longer, and the last quarter lets staff work and delete.
	MinFreeDisk int64
	// MaxUnfinished bounds the bytes of a site's uploads that are in no report yet.
	MaxUnfinished int64
	// FreeDisk measures the free space. If it is nil, there is no such limit.
	FreeDisk func() (int64, error)
}

const (
	defaultMinFreeDisk   = 256 << 20
	defaultMaxUnfinished = 20 << 30
	maxOpenUploads       = 5000
	// idleEnoughToDrop is when an upload gives way to one that is going on. An open page uploads it again.
	idleEnoughToDrop = 10 * time.Minute
)

var errTooManyUploads = fault.New(fault.TooLarge, "too_many_uploads",
	"Unfinished uploads take up all the room that they may. Try again in a few minutes, or send the report without files.")

// diskUse is something that strangers store. Its value is how many quarters of [Room.MinFreeDisk] it must leave
// free, so that no flood of one kind takes the room of those that matter more.
type diskUse int64

const (
	forSmallReports diskUse = iota + 1
	forSmallAdditions
	forLargeTexts
	forFiles
)

// checkDiskForBody takes what a request is if it is small.
func (r Room) checkDiskForBody(actor account.Actor, small diskUse) error {
	if actor.BodySize > budget.SmallBody {
		return r.checkDisk(forLargeTexts)
	}
	return r.checkDisk(small)
}

func (r Room) checkDisk(use diskUse) error {
	if r.FreeDisk == nil {
		return nil
	}
	free, err := r.FreeDisk()
	if err == nil && free < r.minFreeDisk()/4*int64(use) {
		return fault.DiskFull
	}
	return err
}

func (r Room) minFreeDisk() int64 { return cmp.Or(r.MinFreeDisk, defaultMinFreeDisk) }

// CheckDiskForReports fails with [fault.DiskFull] if even a small report would be refused.
func (r Room) CheckDiskForReports() error { return r.checkDisk(forSmallReports) }

// SpareDisk is the free space above MinFreeDisk. It is negative below that, and zero if it cannot be measured.
func (r Room) SpareDisk() int64 {
	free, err := r.FreeDisk()
	if err != nil {
		return 0
	}
	return free - r.minFreeDisk()
}

// DiskHealth warns well before files are refused.
func (s *Service) DiskHealth(context.Context, store.SiteID) ([]wire.PartHealth, error) {
	const worryingAt = 8
	disk := wire.PartHealth{Part: "disk", State: wire.Healthy}
	var err error
	disk.FreeBytes, err = s.Room.FreeDisk()
	if least := s.Room.minFreeDisk(); disk.FreeBytes < least {
		disk.State = wire.Failing
	} else if disk.FreeBytes/worryingAt < least {
		disk.State = wire.Worrying
	}
	return []wire.PartHealth{disk}, err
}

// fits reports whether the site has room for more open uploads and bytes.
func (r Room) fits(tx *store.Tx, uploads, bytes int) (bool, error) {
	open, err := tx.OpenUploads()
	return open.Items+uploads <= maxOpenUploads && int64(open.Bytes+bytes) <= cmp.Or(r.MaxUnfinished, defaultMaxUnfinished), err
}

// make finds that room, by discarding the uploads that have been idle longest if it must.
func (r Room) make(tx *store.Tx, uploads, bytes int) error {
	for {
		if fits, err := r.fits(tx, uploads, bytes); fits || err != nil {
			return err
		}
		if dropped, err := tx.DiscardIdlestUpload(tx.Now.Add(-idleEnoughToDrop)); err != nil {
			return err
		} else if !dropped {
			return errTooManyUploads
		}
	}
}
