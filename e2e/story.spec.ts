import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Caller } from "./support/api";
import { expect, test } from "./support/fixtures";
import { Person } from "./support/person";
import { contentsOf, DEFAULT_PASSWORD, leaks } from "./support/site";
import { WebKitPerson } from "./support/webkit";

const NO_TRACES = {
  local: [],
  session: [],
  databases: [],
  caches: [],
  workers: [],
  cookies: [],
  title: "Welcome",
};

const marks = Object.fromEntries(
  "admin editor counsel title story fileName content laterName laterContent question aside answer whisper note label identity reason custodian"
    .split(" ")
    .map((name) => [name, `${name}-${randomBytes(8).toString("hex")}`]),
);

async function signIn(person, username, password) {
  await person.type("Username", username);
  await person.type("Password", password);
  await person.press("Sign in");
}

async function claim(person, username) {
  await signIn(person, username, DEFAULT_PASSWORD);
  await person.type("New password", marks[username]);
  await person.type("Repeat the new password", marks[username]);
  await person.press("Set password");
  await person.press("Account");
}

async function write(person, label, text) {
  await person.type(label, text);
  await (await person.find(`//*[contains(@class, "composer")]//button[@type="submit"]`)).click();
  await person.find(`//ol//*[text()="${text}"]`);
}

const download = (person, name) => person.save(name, "Files", `Download: ${name}`, "Save file");

for (const browserName of ["chromium", "firefox", "webkit"]) {
  test(`the whole story in ${browserName}, which leaves no readable word`, async ({ site }) => {
    test.setTimeout(480_000);
    const Someone = browserName === "webkit" ? WebKitPerson : Person;
    const [office, home] = [new Someone(), new Someone()];
    const fileName = `${marks.fileName}.bin`;
    const laterName = `${marks.laterName}.txt`;
    const content = Buffer.concat([Buffer.from(marks.content), randomBytes(2 ** 20), Buffer.from(marks.content)]);
    writeFileSync(join(site.scratch, fileName), content);
    writeFileSync(join(site.scratch, laterName), marks.laterContent);
    try {
      await office.sitDown(browserName, join(site.scratch, "office"));
      await home.sitDown(browserName, join(site.scratch, "home"));

      await test.step("the admin adds two recipients and a custodian, who make their keys", async () => {
        await office.page.goto(`${site.url}staff`);
        expect(await office.page.evaluate(() => typeof WebAssembly)).toBe(
          browserName === "firefox" ? "undefined" : "object",
        );
        await claim(office, "admin");
        await office.press("Users");
        for (const name of ["Editor", "Counsel", "Custodian"]) {
          await office.press("Add user");
          if (name === "Custodian") await office.tick("Custodian");
          await office.type("Name", name);
          await office.type("Username", name.toLowerCase());
          await office.press("Save");
          await office.find(`//main[not(.//dialog)]//bdi[text()="${name}"]`);
        }
        for (const username of ["custodian", "editor", "counsel"]) {
          await office.press("Sign out");
          await claim(office, username);
        }
      });

      const shown = await test.step("a whistleblower sends a report", async () => {
        await home.page.goto(site.url);
        await home.press("Start a report");
        await home.type("What is this about?", marks.title);
        await home.type("What happened?", marks.story);
        await home.tick("I saw documents or data");
        await home.attach(join(site.scratch, fileName));
        await home.tick("Replace file names");
        await home.tick("I want to say who I am");
        await home.type("Name", marks.identity);
        await home.sendReport();
        await home.see("Your report has been sent");
        const [digits] = (await home.text()).match(/\d{4} \d{4} \d{4} \d{4}/);
        await home.tick("I have written down my receipt");
        await home.press("Finish");
        return digits;
      });
      const receipt = shown.replaceAll(" ", "");

      await test.step("both recipients read it and reply", async () => {
        await office.press("Inbox");
        await office.press(marks.title);
        await office.see("I saw documents or data");
        expect((await download(office, fileName)).equals(content)).toBe(true);
        await office.press("Conversation");
        await write(office, "Write a comment", marks.question);
        await office.press("Sign out");

        await signIn(office, "editor", marks.editor);
        await office.see("Unread");
        await office.press(marks.title);
        await office.see(marks.story);
        expect((await download(office, fileName)).equals(content)).toBe(true);
        await office.press("Conversation");
        await office.see(marks.question);
        await office.press("Only the whistleblower");
        await write(office, "Write a private message", marks.aside);
      });

      await test.step("the whistleblower returns and answers", async () => {
        await home.press("Check my report");
        await home.type("Your receipt", shown);
        await home.press("Open my report");
        await home.see(marks.question);
        await home.see(marks.story);
        await write(home, "Write a comment", marks.answer);
        await home.press("Only Editor");
        await home.see(marks.aside);
        await write(home, "Write a private message", marks.whisper);
        await home.press("All recipients");
        await home.attach(join(site.scratch, laterName));
        await home.tick("Replace file names");
        await home.press("Send");
        await home.find(`(//*[text()="A file that only the recipients can open"])[2]`);

        await office.press("Check for replies");
        await office.see(marks.whisper);
        await office.see(marks.answer);
        expect(String(await download(office, laterName))).toBe(marks.laterContent);
      });

      await test.step("the case is worked on, and the custodian releases the identity", async () => {
        await office.press("Conversation");
        await office.press("Internal note");
        await write(office, "Write a note", marks.note);
        await office.type("Labels", marks.label);
        await office.press("Add label");
        await office.find(`//button[@aria-label="Remove: ${marks.label}"]`);
        await office.press(`Preview: ${laterName}`);
        await office.see(marks.laterContent);
        await office.press("Close");
        await office.press("Ask to see the identity");
        await office.type("Why do you need it?", marks.reason);
        await office.press("Send request");
        await office.see("Your request is waiting");
        await office.press("Sign out");

        await signIn(office, "custodian", marks.custodian);
        await office.see(marks.reason);
        await office.press("Approve");
        await office.press("Release the key");
        await office.see("Approved by");
        await office.press("Sign out");

        await signIn(office, "editor", marks.editor);
        await office.type("Search", marks.whisper);
        await office.press(marks.title);
        await office.press("Show identity");
        await office.see(marks.identity);
        await office.press("Export");
        await office.see("will be on this device unencrypted");
        const archive = await office.save("report-1.zip", "Save export");
        expect([content, marks.note, marks.identity].map((part) => archive.includes(part))).toEqual([
          true,
          true,
          false,
        ]);
      });

      await test.step("nothing readable is left anywhere", async () => {
        for (const person of [office, home]) {
          // A staff page's address holds its name, and the report's random id.
          const address = person === office ? expect.stringMatching(/^#at=inbox\/[0-9a-f]{32}(\/[a-z]+)?$/) : "";
          expect(await person.traces()).toEqual({ ...NO_TRACES, address });
          await person.leave();
          expect(person.errors).toEqual([]);
        }
        const passphrases = [
          await new Caller(site).signIn("editor", marks.editor),
          await new Caller(site).signInByReceipt(receipt),
        ];
        const secrets = [
          ...Object.values(marks),
          receipt,
          shown,
          ...passphrases.map(({ secret }) => secret.passphrase),
        ];
        expect(leaks(secrets, site.exposure())).toEqual([]);
        expect(leaks(secrets, contentsOf(home.profile))).toEqual([]);
        // A browser lists the files that its user chose to save.
        const unsaved = secrets.filter((secret) => ![marks.fileName, marks.laterName].includes(secret));
        expect(leaks(unsaved, contentsOf(office.profile))).toEqual([]);

        const userAgent = site.requests[0].headers["user-agent"];
        expect(leaks([userAgent], [["the log", Buffer.from(site.log)], ...contentsOf(site.data)])).toEqual([]);
        expect(leaks(["127.0.0.1"], contentsOf(site.data))).toEqual([]);
        // The search does find what is there.
        expect(leaks(["Counsel"], site.exposure()).length).toBeGreaterThan(1);
      });
    } finally {
      await Promise.all([office.leave(), home.leave()]);
    }
  });
}
