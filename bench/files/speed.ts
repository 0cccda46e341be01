import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Figure, median } from "../figure";
import { withPage } from "./host";
import type { Contender, Speeds } from "./page";
import { type BrowserName, MiB, type Person, type Profile } from "./stage";

const RACES = {
  modern: { baseline: "webCrypto", size: 64, baselineSize: 64, rounds: 5, encrypt: 0.6, decrypt: 0.6 },
  classic: { baseline: "library2016", size: 16, baselineSize: 2, rounds: 3, encrypt: 15, decrypt: 3 },
} as const;

const measure = ({ page }: Person, contender: Contender, mebibytes: number) =>
  page.evaluate(`measure("${contender}", ${mebibytes})`) as Promise<Speeds>;

/** Lets the product and its baseline take turns, and compares their medians. */
async function race(person: Person, browser: BrowserName, profile: Profile): Promise<Figure[]> {
  const { baseline, size, baselineSize, rounds, ...targets } = RACES[profile];
  const ours: Speeds[] = [];
  const theirs: Speeds[] = [];
  for (let round = 0; round < rounds; round++) {
    ours.push(await measure(person, profile, size));
    theirs.push(await measure(person, baseline, baselineSize));
  }
  return (["encrypt", "decrypt"] as const).map((direction) => ({
    name: `files, ${profile}, ${browser}, ${direction}`,
    unit: "MiB/s",
    measured: median(ours.map((speeds) => speeds[direction])),
    baseline: median(theirs.map((speeds) => speeds[direction])),
    target: { atLeast: targets[direction] },
  }));
}

export const speed = (browser: BrowserName, profile: Profile): Promise<Figure[]> =>
  withPage(browser, async (person, scratch) => {
    const path = join(scratch, "random");
    writeFileSync(path, randomBytes(RACES[profile].size * MiB));
    await person.attach(path);
    return race(person, browser, profile);
  });
