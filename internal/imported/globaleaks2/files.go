package globaleaks2

import (
	"cmp"
	"crypto/aes"
	"crypto/cipher"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"letterlock/internal/imported"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

type opener = func() (io.ReadCloser, error)

// open opens a regular file in the old directory. No link leads it outside.
func (s *source) open(name string) (*os.File, int64, error) {
	if s.folder == nil {
		return nil, 0, errors.New("only a database was given")
	}
	var file *os.File
	info, err := s.folder.Stat(name)
	if err == nil && info.Mode().IsRegular() {
		file, err = s.folder.Open(name)
	}
	switch {
	case file != nil:
		return file, info.Size(), nil
	case errors.Is(err, fs.ErrNotExist):
		return nil, 0, errors.New("it is not on disk")
	case errors.Is(err, fs.ErrPermission):
		// Not the same as missing: the file would be lost for want of sudo.
		s.denied = fmt.Errorf("%w; run the import as a user who can read the old data", err)
		return nil, 0, err
	default:
		return nil, 0, errors.New("it is not a plain file inside the old directory")
	}
}

// attachment finds a file by the last part of its path on the old server.
func (s *source) attachment(oldPath string) (opener, error) {
	name := path.Base(oldPath)
	file, size, err := s.open("files/submission/" + name)
	if err != nil {
		return nil, err
	}
	_ = file.Close()
	if size > protocol.MaxSegments*protocol.SegmentSize {
		return nil, errors.New("it is larger than 2 GiB")
	}
	open := func() (io.ReadCloser, error) { return s.folder.Open("files/submission/" + name) }
	if id, undelivered := strings.CutSuffix(name, ".aes"); undelivered {
		return s.decrypting(open, id)
	}
	return open, nil
}

// decrypting reads an upload that GlobaLeaks had not delivered yet, if its key was kept.
func (s *source) decrypting(open opener, id string) (opener, error) {
	lost := errors.New("it had not been delivered, and its key is not in ramdisk/")
	file, _, err := s.open("ramdisk/aeskey-" + id)
	if err != nil {
		return nil, lost
	}
	defer file.Close()
	var secret struct {
		Key     []byte `json:"key"`
		Counter []byte `json:"key_counter_nonce"`
	}
	if json.NewDecoder(io.LimitReader(file, 4096)).Decode(&secret) != nil || len(secret.Counter) != aes.BlockSize {
		return nil, lost
	}
	block, err := aes.NewCipher(secret.Key)
	if err != nil {
		return nil, lost
	}
	return func() (io.ReadCloser, error) {
		encrypted, err := open()
		return struct {
			io.Reader
			io.Closer
		}{cipher.StreamReader{S: cipher.NewCTR(block, secret.Counter), R: encrypted}, encrypted}, err
	}, nil
}

func (t *tip) addFiles() {
	for _, upload := range t.old.lookUp("internalfile", "internaltip_id", t.row.text("id")) {
		t.addUpload(upload)
	}
	for _, a := range t.accesses {
		for _, old := range t.old.lookUp("whistleblowerfile", "receivertip_id", a.text("id")) {
			content, err := t.old.attachment(old.text("file_path"))
			t.addFile(old, &a.user, t.withWhistleblower(a.only()...), content, err)
			if description := strings.TrimSpace(old.text("description")); description != "" {
				t.addMessage(a, old, true, old.text("name")+": "+description)
			}
		}
	}
}

// addUpload gives each recipient the best copy that was theirs, and nobody one that was not.
func (t *tip) addUpload(upload row) {
	copies := t.old.lookUp("receiverfile", "internalfile_id", upload.text("id"))
	plain, plainErr := t.old.attachment(upload.text("file_path"))
	for _, old := range copies {
		if status := old.text("status"); plainErr != nil && (status == "reference" || status == "processing") {
			plain, plainErr = t.old.attachment(old.text("file_path"))
		}
	}
	var readers, without []store.Reader
	var why error
	for _, a := range t.accesses {
		var own row
		if i := slices.IndexFunc(copies, func(old row) bool { return old.text("receivertip_id") == a.text("id") }); i >= 0 {
			own = copies[i]
		}
		status, err := own.text("status"), plainErr
		// An upload that was never delivered has no copies, and was meant for everyone.
		if len(copies) > 0 && !slices.Contains([]string{"reference", "processing", "encrypted"}, status) {
			err = fmt.Errorf("GlobaLeaks never delivered it to %q", a.user.Name)
		}
		if err != nil && status == "encrypted" {
			var external opener
			if external, err = t.old.attachment(own.text("file_path")); err == nil {
				named := row{"name": upload.text("name") + ".pgp", "content_type": "application/pgp-encrypted", "creation_date": upload["creation_date"]}
				t.addFile(named, nil, a.only(), external, nil)
				continue
			}
		}
		if err == nil {
			readers = append(readers, a.only()...)
		} else {
			without, why = append(without, a.only()...), cmp.Or(why, err)
		}
	}
	if len(readers) > 0 || (len(t.accesses) == 0 && plainErr == nil) {
		t.addFile(upload, nil, readers, plain, nil)
	}
	if why != nil || (len(t.accesses) == 0 && plainErr != nil) {
		t.addFile(upload, nil, without, nil, cmp.Or(why, plainErr))
	}
}

func (t *tip) addFile(old row, author *wire.Reader, readers []store.Reader, content opener, missing error) {
	if missing != nil {
		t.tally.missingFiles++
		t.omit(t.what, "the file %q is missing: %v", old.text("name"), missing)
	}
	t.add(imported.Item{
		Kind: protocol.KindFile, CreatedAt: old.time("creation_date"), Author: author, Readers: readers,
		Body: imported.File{Name: old.text("name"), Type: old.text("content_type"), Open: content},
	})
}
