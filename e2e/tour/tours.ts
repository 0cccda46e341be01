// Each tour has a site of its own, so that they can run side by side.

import { launch, Site } from "../support/site";
import { entering, inbox, report } from "./desk";
import { furnished, outOfOrder, returning, sending } from "./reporting";
import { account, addStaff, firstStart, imported, mishaps, people, settings, verification } from "./running";

async function startDemo() {
  const { match, stop } = await launch(
    ["demo", "--port", "0"],
    /Whistleblowers: (\S+)\n +Receipt ([\d ]{19})[\s\S]*Password (\S+)\n/,
  );
  const [, direct, receipt, password] = match;
  return { direct, url: `${direct}/`, receipt: receipt.replaceAll(" ", ""), password, stop };
}

const startEmpty = () => new Site().start();

function tour(start, ...legs) {
  return async (guide) => {
    const site = await start();
    try {
      for (const leg of legs) await leg(guide, site);
    } finally {
      await site.stop();
    }
  };
}

export const TOURS = {
  "sending a report": tour(startDemo, outOfOrder, sending),
  "returning to a report": tour(startDemo, furnished, returning),
  "the inbox": tour(startDemo, inbox, entering),
  "handling a report": tour(startDemo, report),
  "a first start": tour(startEmpty, firstStart),
  "users and channels": tour(startDemo, people),
  settings: tour(startEmpty, addStaff, settings),
  "keys and accounts": tour(startEmpty, addStaff, verification, account, mishaps),
  "an imported site": tour(startEmpty, imported),
};
