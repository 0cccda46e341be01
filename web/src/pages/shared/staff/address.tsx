// Each staff page has an address. It holds only the page's name and a random id, since a browser writes it to disk.

import { type ComponentChildren, createContext } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";
import { useHistoryMove } from "../../../ui/navigation";
import { linkedView, linkTo } from "../link";
import type { Go, Page, View } from "./views";

export const addressOf = ({ page, id, part }: View) => [page, id ?? "", part].join("/").replace(/\/+$/, "");

export function viewAt(address = ""): View {
  const [page, id, part] = address.split("/");
  return { page: (page as Page) || undefined, id: id || undefined, part };
}

/** A link to a view that can be given to a colleague. */
export const linkToView = (view: View, pin?: string) => linkTo("staff", { pin, at: addressOf(view) });

/** Returns the view that the browser's address names, and the way to another. */
export function useView(): [View, Go] {
  const [address, setAddress] = useState(linkedView);
  useLayoutEffect(() => {
    // Each view opens at its heading, where the focus is.
    history.scrollRestoration = "manual";
  }, []);
  useHistoryMove(() => setAddress(linkedView()));
  function go(view: View, how?: "replace"): void {
    const next = linkToView(view);
    if (next !== location.href) history[how ? "replaceState" : "pushState"](null, "", next);
    setAddress(linkedView());
  }
  return [viewAt(address), go];
}

export const Navigation = createContext<Go>(() => {});

/** A link to another staff page. */
export function Link({ to, children, ...more }: { to: View; class?: string; children: ComponentChildren }) {
  const go = useContext(Navigation);
  function follow(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
  }
  return (
    <a {...more} href={linkToView(to)} onClick={follow}>
      {children}
    </a>
  );
}
