package blob

import "syscall"

// FreeSpace returns how many bytes an unprivileged process can still write under dir.
func FreeSpace(dir string) (int64, error) {
	var disk syscall.Statfs_t
	if err := syscall.Statfs(dir, &disk); err != nil {
		return 0, withoutPath("measure free space", err)
	}
	return int64(disk.Bavail) * int64(disk.Bsize), nil //nolint:unconvert // the types differ between systems
}
