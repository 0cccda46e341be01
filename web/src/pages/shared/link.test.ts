import { expect, test, vi } from "vitest";

async function opened(hash) {
  vi.resetModules();
  vi.stubGlobal("location", new URL(`https://tips.example/staff${hash}`));
  return import("./link");
}

test.each([
  ["", {}],
  ["#key=AB12", { pin: "ab12" }],
  ["#at=inbox/0f/files", { view: "inbox/0f/files" }],
  ["#key=ab12&at=users", { pin: "ab12", view: "users" }],
  ["#channel=0f&key=ab12", { pin: "ab12", channel: "0f" }],
  // A link that was mangled on its way must not pass for one without a key.
  ["#channel=0f%20key=ab12", { pin: "channel=0fkey=ab12" }],
  ["#key=ab12&amp;channel=0f", { pin: "ab12&amp;channel=0f" }],
  ["#key=&channel=0f", { pin: "key=", channel: "0f" }],
])("the fragment %j", async (hash, expected) => {
  const link = await opened(hash);
  expect({ pin: link.linkPin(), view: link.linkedView(), channel: link.linkedChannel() }).toEqual(expected);
});

test("a link to another page keeps the pin, in front of the place", async () => {
  const { linkTo } = await opened("#key=ab12&at=users");
  expect(linkTo("./", { channel: "0f" })).toBe("https://tips.example/#key=ab12&channel=0f");
});
