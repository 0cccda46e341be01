import { expect, test } from "vitest";
import { serverTime } from "../../../api/site";
import type { AdminChannel } from "../../../api/types";
import { concernsOf, isStarting, type SiteState } from "./state";

const open: AdminChannel = { id: "a", name: { en: "a" }, access_days: 1, recipient_ids: [] };
const closed: AdminChannel = { ...open, closed_because: "no_keys" };
const well: SiteState = {
  users: [],
  channels: [open],
  health: [{ part: "disk", state: "ok" }],
  setup: { done: [], had_reports: false },
  list: undefined,
};
const listFor = (days: number, isBehind = false) => ({
  isBehind,
  expiresAt: new Date(serverTime() + days * 86_400_000).toISOString(),
});

test.each<[string, Partial<SiteState>, string[]]>([
  ["a current list", { list: listFor(31) }, []],
  ["a list that expires soon", { list: listFor(29) }, ["overview.listExpires"]],
  ["an expired list", { list: listFor(-1, true) }, ["overview.listExpired"]],
  ["a list that is behind", { list: listFor(90, true) }, ["setup.unsigned"]],
  ["a list under another key", { list: "untrusted" }, ["overview.listUnchecked"]],
  ["a closed channel beside an open one", { channels: [open, closed] }, ["setup.channelClosed"]],
  ["no channel switched on", { channels: [{ ...open, closed_because: "disabled" }] }, ["setup.closed"]],
])("the concerns of a site with %s", (_, change, texts) => {
  expect(concernsOf({ ...well, ...change }, "files").map(({ text }) => text)).toEqual(texts);
});

test("a proxy that refuses files is a failure, although the server calls itself well", () => {
  expect(concernsOf(well, "noFiles")).toEqual([{ text: "overview.failing", isFailing: true }]);
});

test.each<[string, AdminChannel, SiteState["setup"], boolean]>([
  ["new", closed, { done: [], had_reports: false }, true],
  ["open, and part of the way through the guide", open, { done: ["name"], had_reports: false }, true],
  ["open without the guide", open, { done: [], had_reports: false }, false],
  ["closed after having had reports", closed, { done: [], had_reports: true }, false],
  ["through the guide", closed, { done: ["test"], had_reports: false }, false],
])("whether a site that is %s starts on the guide", (_, channel, setup, expected) => {
  expect(isStarting({ ...well, channels: [channel], setup })).toBe(expected);
});
