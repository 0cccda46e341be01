import { median, print } from "../figure";
import { timePress } from "./inject";
import { type BrowserName, type Person, type Site, seedReports, typeCredentials, withPerson, withSite } from "./scene";

const RUNS = 3;
/** More rows than the window has room for. */
const SCREENFUL = 10;

/** Starts when the sign-in is over, since stretching the password would drown any difference. */
async function firstScreen(person: Person, site: Site): Promise<number> {
  await typeCredentials(person, `${site.direct}/`);
  const took = await timePress(person, "Sign in", "nav", `.inbox > li:nth-child(${SCREENFUL})`);
  await person.see("Invoices, case");
  return took;
}

export const inbox = (browser: BrowserName) =>
  withSite("classic", (small) =>
    withSite("classic", async (large) => {
      await Promise.all([seedReports(small, 50), seedReports(large, 1000)]);
      await withPerson(browser, async (person) => {
        const [few, many]: [number[], number[]] = [[], []];
        while (many.length < RUNS) {
          few.push(await firstScreen(person, small));
          many.push(await firstScreen(person, large));
        }
        const name = `first screen, 1,000 reports against 50, ${browser}`;
        print({ name, measured: median(many), baseline: median(few), unit: "ms", target: { atMost: 1.5 } });
      });
    }),
  );
