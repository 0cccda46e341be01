import { Failure } from "../failure";
import { request } from "./request";
import type { Channel, Site } from "./types";

let clockOffset = 0;
let last: Site | undefined;
let query: { languages: string } | undefined;

/** Has the server leave other languages out of the site's texts from now on. */
export function narrowSiteTo(languages: typeof query): void {
  query = languages;
}

/** The server's clock in milliseconds. It runs on the page's monotonic timer, so the device's clock plays no part. */
export const serverTime = () => Math.floor(performance.now() + clockOffset);

/** Fetches the site's description, and sets our clock by it. */
export async function fetchSite(): Promise<Site> {
  const asked = query;
  const site = await request("GET /site", { query: asked });
  const time = Date.parse(site.time);
  if (Number.isNaN(time) || !Array.isArray(site.channels)) throw new Failure("bad_reply");
  clockOffset = time - performance.now();
  site.channels = site.channels.map((channel): Channel => ({ ...channel, shownLanguages: asked?.languages }));
  last = site;
  return site;
}

/** The site as it was last fetched. */
export const lastSite = async () => last ?? fetchSite();
