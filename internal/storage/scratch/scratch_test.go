package scratch

import (
	"bytes"
	"io"
	"os"
	"testing"
)

func TestOnlyTheProcessCanReadWhatItWrote(t *testing.T) {
	dir, piece := t.TempDir(), []byte("a readable piece,")
	f, err := Create(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	for pieces := 1; pieces <= 3; pieces++ {
		if _, err := f.Write(piece); err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(f.Reader()); err != nil || !bytes.Equal(got, bytes.Repeat(piece, pieces)) {
			t.Errorf("read %q, %v", got, err)
		}
	}
	onDisk := make([]byte, 3*len(piece))
	if _, err := f.file.ReadAt(onDisk, 0); err != nil || bytes.Contains(onDisk, piece) {
		t.Errorf("the disk holds %q, %v", onDisk, err)
	}
	if names, err := os.ReadDir(dir); err != nil || len(names) > 0 {
		t.Errorf("the folder holds %v, %v", names, err)
	}
}
