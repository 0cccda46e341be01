// Fetches the site together with the words for it, and changes the language of a page that is in use.

import { requestFile } from "../api/request";
import { fetchSite, narrowSiteTo } from "../api/site";
import type { Site } from "../api/types";
import { type Catalogue, language, setMessages, t, textLanguages } from ".";
import { chooseReading, directionOf, type Entry, inLanguages, type Reading } from "./languages";

const catalogues = new Map<string, Promise<Catalogue>>();

/** What the person picked from the menu. It is kept nowhere but here. */
let picked: string | undefined;
let known: Site | undefined;
let loads = 0;

/** The files of words that a page can need. A first visit does without those of a report that was sent before. */
const PARTS = { index: ["index", "own"], staff: ["staff"] };
let needsOwnWords = false;

function loadPart(part: string, tag: string, patient: boolean): Promise<Catalogue> {
  const name = `${part}.${tag}.json`;
  const loading = catalogues.get(name) ?? requestFile<Catalogue>(name, { patient });
  catalogues.set(name, loading);
  loading.catch(() => catalogues.delete(name));
  return loading;
}

const loadParts = async (parts: string[], tag: string, patient = false): Promise<Catalogue> =>
  Object.assign({}, ...(await Promise.all(parts.map((part) => loadPart(part, tag, patient)))));

/** Loads all of a page's words in one language. */
export const loadCatalogue = (entry: Entry, tag: string) => loadParts(PARTS[entry], tag);

const loadNeeded = (entry: Entry, tag: string, patient = false) =>
  loadParts(needsOwnWords ? PARTS[entry] : [entry], tag, patient);

/** Adds the words of the returning whistleblower's page, in this language and any that is chosen later. */
export async function loadOwnWords(): Promise<void> {
  needsOwnWords = true;
  const asked = language;
  const catalogue = await loadNeeded("index", asked);
  if (asked !== language) return loadOwnWords();
  show({ language, textLanguages }, catalogue, known);
}

const readingOf = (entry: Entry, tag: string | undefined, site: Site | undefined) =>
  chooseReading(entry, tag ? [tag] : navigator.languages, site);

function show(reading: Reading, catalogue: Catalogue, site?: Site): void {
  setMessages(reading, catalogue, site?.wording?.[reading.language]);
  document.documentElement.lang = reading.language;
  document.documentElement.dir = directionOf(reading.language);
  document.title = t("page.title");
}

/** Waits until there are words at all, which even an error needs. It tries for as long as it takes. */
export async function loadFirstWords(entry: Entry): Promise<void> {
  const reading = readingOf(entry, undefined, undefined);
  const catalogue = await loadNeeded(entry, reading.language, true);
  if (!known) show(reading, catalogue);
}

/**
 * Fetches the site, and shows the page in the language with this tag or else in the same as before. It guesses which
 * that will be, since over Tor one more round trip costs more than a wrong guess. After a failure nothing has changed.
 */
export async function loadSite(entry: Entry, tag = picked): Promise<Site> {
  const load = ++loads;
  const fetchFor = ({ language, textLanguages }: Reading) => {
    // Staff edit the texts, and so need all their languages.
    if (entry === "index") narrowSiteTo(inLanguages(textLanguages));
    return Promise.all([fetchSite(), loadNeeded(entry, language)]);
  };
  // An open page keeps its language, even if the site has just switched that off or a better one on.
  const kept = known && tag === picked ? { language, textLanguages } : undefined;
  const guess = kept ?? readingOf(entry, tag, known);
  let [site] = await fetchFor(guess);
  const reading = kept ?? readingOf(entry, tag, site);
  if (String(reading.textLanguages) !== String(guess.textLanguages)) [site] = await fetchFor(reading);
  // More words may have become needed while the site was on its way.
  const catalogue = await loadNeeded(entry, reading.language);
  if (load === loads) {
    [picked, known] = [tag, site];
    show(reading, catalogue, site);
  }
  return site;
}
