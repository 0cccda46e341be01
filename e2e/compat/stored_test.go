package compat_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"letterlock/e2e/process"
	"letterlock/internal/sitetest/testservers"
	"letterlock/protocol"
)

// installation is three sites that a release has served: an imported one, and one of each profile.
type installation struct {
	// stopped and killed are its data directory after each way of ending the server.
	stopped, killed string
	// The backups were made while it was served.
	plainBackup, encryptedBackup string
	keyFile, passphraseFile      string
	// notes is what the program in ./user needs for each site, by host name.
	notes map[string][]byte
	// seen is what everybody could read with the release.
	seen map[string]any
}

func TestWhatAReleaseStoredOpensWhole(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release version) {
		releasedUser, todaysUser := release.user(t), today().user(t)
		old := install(t, release, releasedUser)
		restore := func(t *testing.T, v version, storage []string, args ...string) []string {
			run(t, v.binary, slices.Concat([]string{"restore"}, args, storage)...)
			return storage
		}
		for name, way := range map[string]struct {
			reader  user
			storage func(*testing.T) []string
		}{
			"data directory":                    {todaysUser, func(t *testing.T) []string { return copyOf(t, old.stopped) }},
			"data directory of a killed server": {releasedUser, func(t *testing.T) []string { return copyOf(t, old.killed) }},
			"plain backup":                      {releasedUser, func(t *testing.T) []string { return restore(t, today(), newData(t), old.plainBackup) }},
			"encrypted backup": {todaysUser, func(t *testing.T) []string {
				return restore(t, today(), newData(t), old.encryptedBackup, "--key", old.keyFile, "--passphrase-file", old.passphraseFile)
			}},
			"PostgreSQL and S3": {todaysUser, func(t *testing.T) []string { return restore(t, release, newServers(t), old.plainBackup) }},
		} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				old.mustOpen(t, way.storage(t), way.reader)
			})
		}
		t.Run("today's backup, before the first start", func(t *testing.T) {
			t.Parallel()
			backup := filepath.Join(t.TempDir(), "backup")
			run(t, today().binary, append([]string{"backup", backup}, copyOf(t, old.stopped)...)...)
			old.mustOpen(t, restore(t, today(), newData(t), backup), todaysUser)
		})
	})
}

func install(t *testing.T, release version, writer user) installation {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	old := installation{stopped: in("stopped"), killed: in("killed"), plainBackup: in("plain"), encryptedBackup: in("encrypted")}
	storage := []string{"--data", old.stopped}
	command := func(args ...string) { run(t, release.binary, append(args, storage...)...) }

	run(t, filepath.Join(release.source, "bin", "oldsite"), in("globaleaks"))
	command("import", "globaleaks", in("globaleaks"))
	server := release.serve(t, storage)
	old.notes = map[string][]byte{"imported.example": writer.run(t, server.Address(), nil, "claim", "imported.example")}
	for _, profile := range []string{"classic", "modern"} {
		host := profile + ".example"
		command("site", "add", host, "--profile", profile, "--default-password", defaultPassword)
		old.notes[host] = writer.run(t, server.Address(), nil, "fill", host)
	}

	const passphrase = "the key's passphrase"
	key := Must(protocol.GenerateKey(protocol.Modern, time.Now()))
	old.keyFile = writeFile(t, "private.asc", []byte(Must(key.Lock(passphrase))))
	old.passphraseFile = writeFile(t, "passphrase", []byte(passphrase))
	command("backup", old.plainBackup)
	command("backup", old.encryptedBackup, "--encrypt-to", writeFile(t, "public.asc", []byte(Must(key.Public().Armor()))))

	server.End(os.Kill)
	Check(os.CopyFS(old.killed, os.DirFS(old.stopped)))
	release.serve(t, storage).End(os.Interrupt)

	server = release.serve(t, copyOf(t, old.stopped))
	old.seen = old.read(t, server, writer)
	server.End(os.Interrupt)
	return old
}

// mustOpen serves storage with today's binary, compares all that can be read, and goes on working.
func (old installation) mustOpen(t *testing.T, storage []string, reader user) {
	server := today().serve(t, storage)
	for _, loss := range losses("", old.seen, old.read(t, server, reader)) {
		t.Error(loss)
	}
	for _, notes := range old.notes {
		reader.run(t, server.Address(), notes, "carry-on")
	}
	server.End(os.Interrupt)
	server.Check()
}

func (old installation) read(t *testing.T, server *process.Server, reader user) map[string]any {
	sites := map[string]any{}
	for host, notes := range old.notes {
		var views any
		Check(json.Unmarshal(reader.run(t, server.Address(), notes, "read"), &views))
		sites[host] = views
	}
	return sites
}

// losses lists where two JSON values differ, apart from fields that only the later one has.
func losses(path string, earlier, later any) (found []string) {
	switch earlier := earlier.(type) {
	case map[string]any:
		if later, ok := later.(map[string]any); ok {
			for _, key := range slices.Sorted(maps.Keys(earlier)) {
				if value, kept := later[key]; kept {
					found = append(found, losses(path+" > "+key, earlier[key], value)...)
				} else {
					found = append(found, path+" > "+key+" is gone")
				}
			}
			return found
		}
	case []any:
		if later, ok := later.([]any); ok {
			if len(later) != len(earlier) {
				return []string{fmt.Sprintf("%s had %d entries, and has %d", path, len(earlier), len(later))}
			}
			for i := range earlier {
				found = append(found, losses(fmt.Sprint(path, " > ", i), earlier[i], later[i])...)
			}
			return found
		}
	default:
		if earlier == later {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s was %.200s, and is %.200s", path, fmt.Sprint(earlier), fmt.Sprint(later))}
}

func newData(t *testing.T) []string { return []string{"--data", filepath.Join(t.TempDir(), "data")} }

func copyOf(t *testing.T, dir string) []string {
	storage := newData(t)
	run(t, "cp", "-a", dir, storage[1])
	return storage
}

func newServers(t *testing.T) []string {
	postgres := Must(testservers.StartPostgres())
	t.Cleanup(postgres.Close)
	s3 := Must(testservers.StartS3())
	t.Cleanup(s3.Close)
	bucket, _, err := s3.NewBucket()
	Check(err)
	return []string{"--database", Must(postgres.NewDatabase("")), "--blobs", bucket}
}
