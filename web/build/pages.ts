// The files that hold words: the HTML pages, and one catalogue for each page and language.

import { existsSync, readFileSync } from "node:fs";
import type { Catalogue } from "../src/i18n";
import { directionOf, type Entry, LANGUAGE_NAMES, LANGUAGES_OF } from "../src/i18n/languages";

const PARTS = { index: ["public"], staff: ["public", "staff"] };

/** The keys that load with the returning whistleblower's page, and so cannot be used before it. */
export const OWN_WORDS = /^(own|thread|files|item|readers|legacy)\./;

function read(part: string, language: string): Catalogue {
  const path = `web/src/i18n/${part}/${language}.json`;
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

/** English stands in for a string that is not translated yet. */
function catalogue(entry: Entry, language: string): Catalogue {
  const merged = (tag: string): Catalogue => Object.assign({}, ...PARTS[entry].map((part) => read(part, tag)));
  const [english, own] = [merged("en"), merged(language)];
  const translated = (key: string) => key in own || key.replace(/_one$/, "_other") in own;
  return { ...Object.fromEntries(Object.entries(english).filter(([key]) => !translated(key))), ...own };
}

const escaped = (text = "") => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Fills in %key% with a message, or with one of the ready pieces of HTML. */
function fill(template: string, pieces: Record<string, string>): string {
  const messages = read("public", "en");
  return readFileSync(`web/static/${template}`, "utf8").replace(/%([\w.]+)%/g, (_, key: string) => {
    if (!(key in pieces || key in messages)) throw new Error(`${template}: no message ${key}`);
    return pieces[key] ?? escaped(messages[key]);
  });
}

const noScript = (tag: string) =>
  `<section class="card" lang="${tag}" dir="${directionOf(tag)}"><h2>${LANGUAGE_NAMES[tag]}</h2>` +
  `<p>${escaped(catalogue("index", tag)["page.noScript"])}</p></section>`;

export function* pages(): Generator<[name: string, content: string]> {
  for (const entry of ["index", "staff"] as const) {
    yield [`${entry}.html`, fill("page.html", { entry })];
    for (const tag of LANGUAGES_OF[entry]) {
      // These two are for when no script runs, and are in the HTML.
      const { "page.noScript": _noScript, "page.notStarted": _notStarted, ...words } = catalogue(entry, tag);
      const fileOf = (key: string) => (entry === "index" && OWN_WORDS.test(key) ? "own" : entry);
      for (const file of new Set(Object.keys(words).map(fileOf))) {
        const part = Object.entries(words).filter(([key]) => fileOf(key) === file);
        yield [`${file}.${tag}.json`, JSON.stringify(Object.fromEntries(part))];
      }
    }
  }
  yield ["no-script.html", fill("no-script.html", { explanations: LANGUAGES_OF.index.map(noScript).join("\n") })];
}
