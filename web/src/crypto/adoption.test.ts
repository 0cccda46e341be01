import * as openpgp from "openpgp/lightweight";
import { expect, test, vi } from "vitest";
import { openItem, sealItem } from "./items";
import { generateKey, readPublicKey } from "./keys";

// OpenPGP.js asks for it before it uses GCM, and Node 20 has none.
vi.stubGlobal("navigator", { userAgent: "" });

// Replies go to the key that verified the answers. So nobody may be able to pass the whistleblower's signing key off
// as a subkey of their own key, which would verify the answers and yet receive the replies.
test.each([
  ["classic", [openpgp.enums.keyFlags.signData]],
  ["classic", null],
  ["modern", [openpgp.enums.keyFlags.signData]],
  ["modern", null],
])("a %s signing key cannot be adopted, with the flags %j", async (profile, keyFlags) => {
  const [whistleblower, thief] = [await generateKey(profile, Date.now()), await generateKey(profile, Date.now())];
  const place = { kind: "answers", report_id: "report", id: "report" };
  const answers = await sealItem({ place, body: {}, serverTime: Date.now() }, whistleblower, [
    whistleblower.toPublic(),
  ]);
  const adopted = new openpgp.PublicSubkeyPacket();
  await adopted.read(whistleblower.toPublic().keyPacket.write());
  const binding = Object.assign(new openpgp.SignaturePacket(), {
    signatureType: openpgp.enums.signature.subkeyBinding,
    publicKeyAlgorithm: thief.keyPacket.algorithm,
    hashAlgorithm: openpgp.enums.hash.sha256,
    keyFlags,
  });
  await binding.sign(thief.keyPacket, { key: thief.keyPacket, bind: adopted }, new Date(), false, openpgp.config);
  const packets = thief.toPublic().toPacketList();
  packets.push(adopted, binding);
  const offered = await readPublicKey(new openpgp.PublicKey(packets).armor());

  expect(offered.subkeys).toHaveLength(2);
  expect((await openItem(answers, place, whistleblower, offered)).problem).toBe("not_genuine");
});
