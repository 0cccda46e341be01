import { serverTime } from "../../../api/site";
import type { Session } from "../../../client/session";
import type { ExternalKey } from "../../../crypto/format";
import { inGroups } from "../../../crypto/receipt";

/** Returns neither a key nor a problem if the user has set none. */
export async function loadExternalKey(session: Session): Promise<{ key?: ExternalKey; problem?: unknown }> {
  const { public_key } = await session.request("GET /me/external-key", {});
  if (!public_key) return {};
  return session.vault.call("inspectExternalKey", public_key, serverTime()).then(
    (key) => ({ key }),
    (problem) => ({ problem }),
  );
}

export const describeKey = ({ owner, fingerprint }: ExternalKey) => `${owner} · ${inGroups(fingerprint)}`;
