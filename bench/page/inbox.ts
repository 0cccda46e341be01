import { sendMany } from "../../e2e/support/seed";
import { median, print } from "../figure";
import { addProbe, timePress } from "./inject";
import {
  type BrowserName,
  type Person,
  type Site,
  seedReports,
  typeCredentials,
  until,
  untilShown,
  withPerson,
  withSite,
} from "./scene";

const RUNS = 5;
const SIZES = { few: 50, some: 500, many: 5000 };
const JUNK = { count: 199, size: 1_000_000 };
/** Opening every report of the largest inbox for the first time. */
const LONG_PATIENCE = 30 * 60_000;

/** The editor has searched every report before. Counsel's entries are deleted before each sign-in. */
const READERS = { seen: "editor", new: "counsel" };

const ALL_TITLES = ".inbox:has(tbody tr:nth-child(25)):not(:has(.title.pending))";
const SETTLED = '.inbox[aria-busy="false"]';
const ONE_FOUND = `${SETTLED} tbody tr:only-child`;

type Sites = Record<keyof typeof SIZES, Site>;

const entriesOf = (username: string) =>
  `inbox_entries WHERE user_id = (SELECT id FROM users WHERE username = '${username}')`;

async function signIn(person: Person, site: Site, reader: keyof typeof READERS): Promise<number> {
  await typeCredentials(person, `${site.direct}/`, READERS[reader]);
  if (reader === "new") site.sql(`DELETE FROM ${entriesOf(READERS.new)}`);
  // It starts when the sign-in is over, since stretching the password would drown any difference.
  const took = await timePress(person, "Sign in", "nav", ALL_TITLES);
  await untilShown(person, SETTLED);
  return took;
}

/** Searches for a word in the text of one report, and returns the milliseconds until the answer is whole. */
async function search(person: Person): Promise<number> {
  const call = await addProbe(person);
  await call("time", "input", ONE_FOUND);
  await person.type("Search", "ref7x");
  await until("the search", () => call("timed"), LONG_PATIENCE);
  return Number(await call("timed"));
}

/** Takes turns, and returns the medians of each one's figures. */
async function inTurns<Key extends string>(...measures: (() => Promise<Record<Key, number>>)[]) {
  const runs = measures.map((): Record<Key, number>[] => []);
  for (let run = 0; run < RUNS; run++) for (const [at, measure] of measures.entries()) runs[at]?.push(await measure());
  return (at: number, key: Key) => median(runs[at]?.map((figures) => figures[key]) ?? []);
}

async function firstScreen(person: Person, site: Site, reader: keyof typeof READERS) {
  const ms = await signIn(person, site, reader);
  return { ms, kB: (await (await addProbe(person))("traffic", "/api/v1/(inbox|reports)")).bytes / 1000 };
}

function printFirstScreen(name: string, of: (at: number, unit: "ms" | "kB") => number): void {
  for (const unit of ["ms", "kB"] as const)
    print({
      name: `first screen, ${name}`,
      measured: of(1, unit),
      baseline: of(0, unit),
      unit,
      target: { atMost: 1.3 },
    });
}

async function returning(person: Person, name: string): Promise<void> {
  const call = await addProbe(person);
  await call("traffic", "");
  await person.page.click(".inbox .title");
  // The page has marked the report as read once it counts the unread ones again.
  await until("the read mark", async () => (await call("traffic", "/inbox/unread")).requests > 0);
  await call("quiet");
  await call("traffic", "");
  await person.page.evaluate(() => history.back());
  await untilShown(person, SETTLED);
  await call("quiet");
  const { requests, bytes } = await call("traffic", "");
  if (requests === 0) throw new Error("The inbox did not look for changes");
  print({ name: `return ${name}`, measured: requests, baseline: 2, unit: "requests", target: { atMost: 1 } });
  print({ name: `return ${name}`, measured: bytes / 1000, baseline: 50, unit: "kB", target: { atMost: 1 } });
}

async function measure(person: Person, browser: BrowserName, { few, some, many }: Sites): Promise<void> {
  const screenAndSearch = (site: Site) => async () => ({
    ...(await firstScreen(person, site, "seen")),
    search: site === few ? Number.NaN : await search(person),
  });
  const seen = await inTurns(...[few, many, some].map(screenAndSearch));
  printFirstScreen(`5,000 against 50, seen before, ${browser}`, seen);
  const fresh = await inTurns(...[few, many].map((site) => () => firstScreen(person, site, "new")));
  printFirstScreen(`5,000 against 50, all new, ${browser}`, fresh);

  await signIn(person, many, "seen");
  await returning(person, `to 5,000 reports, ${browser}`);
  await search(person);
  await returning(person, `to a search of 5,000, ${browser}`);

  await signIn(person, few, "new");
  const openingEach = ((await search(person)) * SIZES.many) / SIZES.few;
  const [name, measured] = [`first search of 5,000, ${browser}, against`, seen(1, "search")];
  const note = `extrapolated from ${SIZES.few}`;
  print({ name: `${name} opening each`, measured, baseline: openingEach, unit: "ms", target: { atMost: 0.1 }, note });
  print({ name: `${name} 500`, measured, baseline: seen(2, "search"), unit: "ms", target: { atMost: 12 } });
}

/** Has the editor's browser make an entry of every report. */
async function seeEverything(person: Person, site: Site, count: number): Promise<void> {
  await signIn(person, site, "seen");
  const seconds = (await search(person)) / 1000;
  const stored = () => Number(site.sql(`SELECT count(enc_text) FROM ${entriesOf(READERS.seen)}`));
  await until("the entries", () => stored() === count);
  console.error(`Chromium opened ${count} reports for the first time in ${seconds.toFixed(1)} s`);
}

async function measureAll(browsers: BrowserName[], sites: Sites): Promise<void> {
  const names = Object.keys(SIZES) as (keyof Sites)[];
  await Promise.all(names.map((name) => seedReports(sites[name], SIZES[name])));
  await withPerson("chromium", async (person) => {
    for (const name of names) await seeEverything(person, sites[name], SIZES[name]);
  });
  for (const browser of browsers) await withPerson(browser, (person) => measure(person, browser, sites));

  await sendMany(sites.many, JUNK.count, () => ({ summary: "Junk", description: "x".repeat(JUNK.size) }));
  for (const browser of browsers) {
    await withPerson(browser, async (person) => {
      const buried = await inTurns(...[sites.few, sites.many].map((site) => () => firstScreen(person, site, "new")));
      printFirstScreen(`5,000 and junk against 50, ${browser}`, buried);
    });
  }
}

/** The browsers share the sites, which take long to fill. */
export const inbox = (browsers: BrowserName[]) =>
  withSite("classic", (few) =>
    withSite("classic", (some) => withSite("classic", (many) => measureAll(browsers, { few, some, many }))),
  );
