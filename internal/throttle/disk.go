package throttle

import (
	"cmp"
	"context"

	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/internal/throttle/budget"
	"letterlock/wire"
)

// Disk keeps strangers from filling the disk.
type Disk struct {
	// MinFree is the free space, in bytes, below which files are refused. Whistleblowers' texts go on for longer, and
	// the last quarter lets staff work and delete. Zero means 256 MiB.
	MinFree int64
	// Free measures the free space.
	Free func() (int64, error)
}

const defaultMinFreeDisk = 256 << 20

// DiskUse is something that strangers store. Its value is how many quarters of [Disk.MinFree] it must leave
// free, so that no flood of one kind takes the room of those that matter more.
type DiskUse int64

// The uses, from the last to be refused to the first.
const (
	ForSmallReports DiskUse = iota + 1
	ForSmallAdditions
	ForLargeTexts
	ForFiles
)

// CheckForBody is [Disk.Check] for a request's body: as small if it is small, and otherwise as a large text.
func (d *Disk) CheckForBody(request *Request, small DiskUse) error {
	if request.BodySize > budget.SmallBody {
		return d.Check(ForLargeTexts)
	}
	return d.Check(small)
}

// Check fails with [fault.DiskFull] if there is too little free space for a use.
func (d *Disk) Check(use DiskUse) error {
	free, err := d.Free()
	if err == nil && free < d.minFree()/4*int64(use) {
		return fault.DiskFull
	}
	return err
}

func (d *Disk) minFree() int64 { return cmp.Or(d.MinFree, defaultMinFreeDisk) }

// Spare is the free space above MinFree. It is negative below that, and zero if it cannot be measured.
func (d *Disk) Spare() int64 {
	free, err := d.Free()
	if err != nil {
		return 0
	}
	return free - d.minFree()
}

// Health warns well before files are refused.
func (d *Disk) Health(context.Context, store.SiteID) ([]wire.PartHealth, error) {
	const worryingAt = 8
	disk := wire.PartHealth{Part: "disk", State: wire.Healthy}
	var err error
	disk.FreeBytes, err = d.Free()
	if least := d.minFree(); disk.FreeBytes < least {
		disk.State = wire.Failing
	} else if disk.FreeBytes/worryingAt < least {
		disk.State = wire.Worrying
	}
	return []wire.PartHealth{disk}, err
}
