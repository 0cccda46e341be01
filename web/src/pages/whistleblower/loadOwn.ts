// The returning whistleblower's page is not part of a first visit, and loads when a receipt is typed.

import { Failure } from "../../failure";
import { loadOwnWords } from "../../i18n/load";
import type * as Own from "./own";

export type OwnPage = typeof Own;

/** The build puts the file's real name here. */
const SCRIPT = "./own-BUILD.js";

let loading: Promise<OwnPage> | undefined;
let tries = 0;

function loadStyles(): Promise<unknown> {
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: "own.css" });
  document.head.append(link);
  return new Promise((resolve, reject) => {
    link.onload = resolve;
    link.onerror = reject;
  });
}

async function load(): Promise<OwnPage> {
  // A browser remembers that an import failed, so each try has an address of its own.
  const address = `${SCRIPT}?${tries++}`;
  try {
    const [page] = await Promise.all([import(address), loadStyles(), loadOwnWords()]);
    return page;
  } catch {
    loading = undefined;
    throw new Failure("page_not_loaded");
  }
}

/** Loads the page with its styles and words. After a failure, the next call tries again. */
export function loadOwn(): Promise<OwnPage> {
  loading ??= load();
  return loading;
}
