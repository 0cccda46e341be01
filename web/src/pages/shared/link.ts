// The site's verified link carries the site key's fingerprint in its fragment, which browsers never send.

let linked: string | undefined;

/** The fingerprint that this page was opened with. A mangled one still counts as a pin, and matches no key. */
export function linkPin(): string | undefined {
  const fragment = location.hash.slice(1).toLowerCase();
  if (fragment) linked = fragment.replace(/^key=|%20/g, "") || fragment;
  return linked;
}

/** The address of one of the site's pages, pinned to a site key if there is one. */
export const linkTo = (page: "./" | "staff", pin = linkPin()) =>
  new URL(page, location.href).href + (pin ? `#key=${pin}` : "");
