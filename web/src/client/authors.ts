// With a pin, a text counts as a recipient's only if the site key once approved the key that signed it.

import { Refusal } from "../api/request";
import { fetchSite, lastSite } from "../api/site";
import type { Reader, Site } from "../api/types";
import { isListed, pinnedList } from "./approval";
import type { Session } from "./session";

const verdicts = new WeakMap<Session, Map<string, Promise<boolean>>>();

async function lookUp(session: Session, author: Reader): Promise<boolean> {
  const { vault, pins } = session;
  const person = await vault.call("listedPerson", author, "recipient");
  const { fingerprint, name_sha256 } = person;
  const isOn = (site: Pick<Site, "signed_list">) =>
    pinnedList(vault, site, pins).then(
      (list) => isListed(list, person),
      () => false,
    );
  if ((await isOn(await lastSite())) || (await isOn(await fetchSite()))) return true;
  const former = await session
    .request("GET /former-lists/{site_key}/{fingerprint}/{name_sha256}", {
      site_key: String(pins[0]),
      fingerprint,
      name_sha256,
    })
    .catch((error) => {
      // A refusal leaves this one author unverified, and hides nothing else.
      if (!(error instanceof Refusal)) throw error;
      return undefined;
    });
  return isOn({ signed_list: former });
}

/** Reports whether a key that has signed something may be shown as this recipient's. It fails if the site does not answer. */
export async function isKnownAuthor(session: Session, author: Reader): Promise<boolean> {
  if (session.pins.length === 0) return true;
  const known = verdicts.get(session) ?? new Map<string, Promise<boolean>>();
  verdicts.set(session, known);
  // A list that is signed anew can change the verdict.
  const question = JSON.stringify([
    session.pins,
    (await lastSite()).signed_list?.signature,
    author.id,
    author.name,
    author.public_key,
  ]);
  const verdict = known.get(question) ?? lookUp(session, author);
  known.set(question, verdict);
  verdict.catch(() => known.delete(question));
  return verdict;
}
