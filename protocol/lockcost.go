package protocol

import (
	"bytes"
	"errors"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
	"github.com/ProtonMail/go-crypto/openpgp/s2k"
)

// maxArgon2KiB bounds memory times passes. A locked key comes from the server
// and names its own cost, which go-crypto would follow up to 2 TiB.
const maxArgon2KiB = 256 << 10

var errLockCost = errors.New("is locked with Argon2 at a cost of more than 256 MiB")

// isCostlyToUnlock reads the S2K of a secret key packet (RFC 9580, 5.5.3), which go-crypto keeps to itself.
func isCostlyToUnlock(raw rawPacket) bool {
	const usageAEAD = 253 // the only usage that may go with Argon2
	p, err := packet.Read(bytes.NewReader(raw.bytes))
	secret, ok := p.(*packet.PrivateKey)
	var public bytes.Buffer
	if err != nil || !ok || secret.PublicKey.Serialize(&public) != nil {
		return false
	}
	lock := bytes.TrimPrefix(contentOf(raw.bytes), contentOf(public.Bytes()))
	if len(lock) == len(contentOf(raw.bytes)) {
		// The public part is written in some unusual way, so the cost cannot be found.
		return true
	}
	mode := 3 // after the usage, the cipher and the AEAD mode
	if secret.Version == 6 {
		mode += 2 // and two lengths
	}
	passes := mode + 1 + s2k.Argon2SaltSize
	memory := passes + 2
	if len(lock) <= memory || lock[0] != usageAEAD || s2k.Mode(lock[mode]) != s2k.Argon2S2K {
		return false
	}
	return uint64(lock[passes])<<lock[memory] > maxArgon2KiB
}

func contentOf(whole []byte) []byte {
	p, err := packet.NewOpaqueReader(bytes.NewReader(whole)).Next()
	if err != nil {
		return nil
	}
	return p.Contents
}
