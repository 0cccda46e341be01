// Measures the real pages, served by the real binary. Run `make build` first.
// Arguments choose figures, such as `weight` or `tasks:safer`; without any, all are measured.

import { inbox } from "./inbox";
import { BROWSERS, type BrowserName } from "./scene";
import { send } from "./send";
import { tasks } from "./tasks";
import { weight } from "./weight";

const inBoth = (name: string, measure: (browser: BrowserName) => Promise<void>) =>
  BROWSERS.map((browser) => ({ name: `${name}:${browser}`, measure: () => measure(browser) }));

const figures = [...inBoth("weight", weight), { name: "send:safer", measure: send }, ...inBoth("tasks", tasks)];
const names = [...figures.map(({ name }) => name), ...BROWSERS.map((browser) => `inbox:${browser}`)];

const asked = process.argv.slice(2);
const selects = (argument: string, name: string) => name === argument || name.startsWith(`${argument}:`);
const unknown = asked.find((argument) => !names.some((name) => selects(argument, name)));
if (unknown !== undefined) {
  console.error(`No figure "${unknown}". Choose from: ${names.join(", ")}`);
  process.exit(2);
}

// The servers inherit it, and so ask for no proof of work.
process.env.LETTERLOCK_RATE_FACTOR = "1000000";
const isAsked = (name: string) => asked.length === 0 || asked.some((argument) => selects(argument, name));
for (const { name, measure } of figures) if (isAsked(name)) await measure();
const inboxBrowsers = BROWSERS.filter((browser) => isAsked(`inbox:${browser}`));
if (inboxBrowsers.length > 0) await inbox(inboxBrowsers);
