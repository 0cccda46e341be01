import { enums, type PartialConfig } from "openpgp/lightweight";
import { MAX_ITEM_SIZE } from "./format";

export const config: PartialConfig = {
  preferredHashAlgorithm: enums.hash.sha256,
  preferredSymmetricAlgorithm: enums.symmetric.aes256,
  preferredCompressionAlgorithm: enums.compression.uncompressed,
  s2kIterationCountByte: 96,
  // Our items are never compressed, but other OpenPGP programs compress by default.
  maxDecompressedMessageSize: MAX_ITEM_SIZE + 8192,
};

export const modernConfig: PartialConfig = {
  ...config,
  v6Keys: true,
  aeadProtect: true,
  preferredAEADAlgorithm: enums.aead.gcm,
};

/**
 * Makes OpenPGP.js skip its date checks; its types omit that it takes null. The server checks a key's dates once,
 * when it is registered, so that no report is lost to a wrong clock or to a key that ran out later.
 */
export const ANY_TIME = null as unknown as Date;
