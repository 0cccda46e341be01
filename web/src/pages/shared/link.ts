// A link's fragment, which browsers never send, carries the site key's fingerprint and the place that it leads to.

const PLACE = /(?:^|&)(at|channel)=([\w/-]*)(?=&|$)/;

let linked: string | undefined;

/** The fingerprint that this page was opened with. A mangled one still counts as a pin, and matches no key. */
export function linkPin(): string | undefined {
  const fragment = location.hash.slice(1).replace(PLACE, "").replace(/^&/, "").toLowerCase();
  if (fragment) linked = fragment.replace(/^key=|%20/g, "") || fragment;
  return linked;
}

function linkedPlace(name: "at" | "channel"): string | undefined {
  const [, found, value] = PLACE.exec(location.hash.slice(1)) ?? [];
  return found === name ? value : undefined;
}

/** The id of the channel that the page's address leads to. */
export const linkedChannel = () => linkedPlace("channel");

/** The staff page that the address leads to. */
export const linkedView = () => linkedPlace("at");

interface Link {
  /** The site key to pin, if not the one that this page was opened with. */
  pin?: string;
  channel?: string;
  at?: string;
}

/** The address of one of the site's pages. The key comes first, so that a link that is cut short stays pinned. */
export function linkTo(page: "./" | "staff", { pin = linkPin(), channel, at }: Link = {}): string {
  const parts = [pin && `key=${pin}`, channel && `channel=${channel}`, at && `at=${at}`].filter(Boolean);
  return new URL(page, location.href).href + (parts.length > 0 ? `#${parts.join("&")}` : "");
}
