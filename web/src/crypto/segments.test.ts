import { randomBytes } from "node:crypto";
import * as openpgp from "openpgp";
import { expect, test } from "vitest";
import { newSessionKey, SEGMENT_SIZE } from "./format";
import { sealSegment } from "./segments";

// The browser build looks at this for AES-GCM, and Node 20 has none.
globalThis.navigator ??= { userAgent: "" };

const cases = [1, 2].flatMap((version) => [0, 1, 200, SEGMENT_SIZE].map((size) => ({ version, size })));

test.each(cases)("$size bytes become one plain version $version packet", async ({ version, size }) => {
  const [content, sessionKeys] = [randomBytes(size), newSessionKey(version === 2)];
  const { segment } = await sealSegment(sessionKeys, new Blob([content]));
  const message = await openpgp.readMessage({ binaryMessage: segment });
  expect([...message.packets].map((packet) => packet.version)).toEqual([version]);
  const { data, filename } = await openpgp.decrypt({ message, sessionKeys, format: "binary" });
  expect([content.equals(data), filename]).toEqual([true, null]);
});
