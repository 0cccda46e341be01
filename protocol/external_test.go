package protocol

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	. "letterlock/internal/sitetest/must"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	openpgp "github.com/ProtonMail/go-crypto/openpgp/v2"

	"letterlock/internal/textfile"
)

func TestExternalKeyVectors(t *testing.T) {
	var v struct {
		At   time.Time
		Keys []struct {
			Name, File  string
			Outcome     keyReason
			Fingerprint Fingerprint
		}
	}
	if err := json.Unmarshal(Must(os.ReadFile("testdata/external-keys.json")), &v); err != nil {
		t.Fatal(err)
	}
	for _, want := range v.Keys {
		t.Run(want.Name, func(t *testing.T) {
			// Broken armor gives no exports, which is the outcome "unreadable".
			exports, _ := textfile.OpenPGPKeys([]byte(want.File))
			key, err := ChooseExternalKey(exports, v.At)
			switch {
			case want.Outcome != "ok":
				if !hasReason(err, want.Outcome) || strings.Contains(err.Error(), "expired") != (want.Outcome == keyExpired) {
					t.Errorf("got %v, want %s", err, want.Outcome)
				}
			case err != nil:
				t.Error(err)
			case Must(ParseExternalKey(key.Armor(), v.At)).Fingerprint() != want.Fingerprint:
				t.Errorf("chose %s", key.Fingerprint())
			}
		})
	}
}

func TestGnuPGOpensWhatIsEncryptedToAVersion4KeyThatAdvertisesAEAD(t *testing.T) {
	config := configAt(testTime)
	config.Algorithm, config.Curve, config.AEADConfig = packet.PubKeyAlgoEdDSA, packet.Curve25519, gcm
	owner := &PrivateKey{Must(openpgp.NewEntity("Owner", "", "", config))}
	if !owner.Public().supportsAEAD() {
		t.Fatal("the key does not advertise SEIPD version 2")
	}
	home := t.TempDir()
	t.Cleanup(func() { _ = exec.Command("gpgconf", "--homedir", home, "--kill", "gpg-agent").Run() })
	gpg := func(input string, args ...string) string {
		command := exec.Command("gpg", append([]string{"--homedir", home, "--batch"}, args...)...)
		var complaints strings.Builder
		command.Stdin, command.Stderr = strings.NewReader(input), &complaints
		output, err := command.Output()
		if err != nil {
			t.Fatalf("gpg %v: %v\n%s", args, err, &complaints)
		}
		return string(output)
	}
	var private bytes.Buffer
	if err := owner.entity.SerializePrivateWithoutSigning(&private, nil); err != nil {
		t.Fatal(err)
	}
	gpg(private.String(), "--import")
	key := Must(ParseExternalKey(Must(owner.Public().Armor()), testTime))
	if got := gpg(Must(key.Encrypt([]byte("A notice"))), "--decrypt"); got != "A notice" {
		t.Errorf("got %q", got)
	}
}

func TestAVersion6KeyStillGetsAEAD(t *testing.T) {
	key := Must(ParseExternalKey(Must(curveKey(true).Public().Armor()), testTime))
	packets := Must(cutPackets(Must(dearmor(Must(key.Encrypt([]byte("x"))), "PGP MESSAGE")), 2))
	if body := Must(packet.Read(bytes.NewReader(packets[1].bytes))).(*packet.SymmetricallyEncrypted); body.Version != 2 {
		t.Errorf("SEIPD version %d", body.Version)
	}
}

func TestTwoExportsOfOneKeyAreOneKey(t *testing.T) {
	earlier := packetsOf(curveKey(false))
	packets := Must(cutPackets(earlier, maxKeyPackets))
	later := slices.Concat(earlier, packets[len(packets)-1].bytes)
	if key, err := ChooseExternalKey([][]byte{earlier, later}, testTime); err != nil || key.packets != string(later) {
		t.Errorf("the later export was not chosen: %v", err)
	}
}

func TestAtMost32KeysAreChosenFrom(t *testing.T) {
	exports := [][]byte{packetsOf(curveKey(false))}
	for len(exports) < 33 {
		// A primary key alone is unusable, and counts all the same.
		exports = append(exports, Must(cutPackets(packetsOf(curveKey(false)), maxKeyPackets))[0].bytes)
	}
	if _, err := ChooseExternalKey(exports[:32], testTime); err != nil {
		t.Error(err)
	}
	if _, err := ChooseExternalKey(exports, testTime); !hasReason(err, keySeveral) {
		t.Error(err)
	}
}

func FuzzChooseExternalKey(f *testing.F) {
	addKeys(f, readVectors(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		key, err := ChooseExternalKey([][]byte{data}, testTime)
		if err == nil && Must(ParseExternalKey(key.Armor(), testTime)).Fingerprint() != key.Fingerprint() {
			t.Error("the stored form is another key")
		}
	})
}
