// What recipients and custodians see.

import { draw } from "../../web/src/files/test-pictures";
import { Caller } from "../support/api";
import { confirm, press, saved, see, signIn, typeCredentials } from "../support/fixtures";
import { chooseFromMore, messageTo } from "../support/steps/desk";
import { endForm, shownReceipt } from "../support/steps/form";
import { row } from "../support/steps/inbox";

export async function inbox(guide, site) {
  const { page } = guide;
  await page.goto(`${site.url}staff`);
  await guide.stop("sign-in", "Forgot your password?");
  await typeCredentials(page, "editor", site.password);
  await guide.stop("inbox", "Safety inspections");
  await guide.dialog("pages/desk/inbox/Shortcuts.tsx", "Keyboard shortcuts", "inbox-keys", "Use these keys");
  await guide.dialog("pages/shared/staff/CSVDialog.tsx", "Export CSV", "export-csv", "What will you open it with?");
  await row(page, "Safety inspections").getByRole("checkbox").check();
  await guide.onPhone("Filters", "inbox-selection", "1 selected");
  await press(page, "Revoke access");
  await guide.inDialogAgain("revoke-selected", "Legal counsel");
  await press(page, "Deselect");
  await page.getByRole("searchbox").fill("no such word");
  await guide.stop("inbox-no-match", "No report matches");
  await page.getByRole("searchbox").fill("");
  await guide.visit("Statistics", "statistics", "By channel");
}

export async function entering(guide, site) {
  const { page } = guide;
  await press(page, "Inbox");
  await guide.visit("Enter a report", "enter", "Type in a report");
  await guide.visit(/^General/, "enter-form", "They want to say who they are");
  await page.getByLabel("What is this about?").fill("Gifts from a supplier");
  await page.getByLabel("What happened?").fill("A caller says that the buyers get tickets every month.");
  await page.getByLabel("They want to say who they are").check();
  await page.getByLabel("Name", { exact: true }).fill("A buyer");
  await page.locator("input[type=file]").setInputFiles({ name: "a.jpg", mimeType: "image/jpeg", buffer: draw("jpeg") });
  await endForm(page);
  await guide.stop("enter-review", "Check the report");
  await press(page, "Send report");
  await shownReceipt(page);
  await guide.stop("enter-receipt", "The report has been entered");
  await page.getByLabel("I have handed over the receipt").check();
  await press(page, "Finish");

  await press(page, /^Gifts from a supplier/);
  await page.getByRole("tab", { name: "Files" }).click();
  await press(page, /^Preview: /);
  await page.getByAltText("The attached picture").waitFor();
  await guide.inDialogAgain("preview-picture", /^Close$/);
  await guide.dialog(
    "pages/desk/report/Identity.tsx",
    "Ask to see the identity",
    "ask-identity",
    "Why do you need it?",
  );
  await press(page, "Ask to see the identity");
  await page.getByLabel("Why do you need it?").fill("We need to meet them to see the tickets.");
  await confirm(page, "Send request");
  await guide.stop("identity", "Your request is waiting");

  await guide.switchTo("custodian", site.password);
  await guide.stop("requests", "see the tickets");
  await page
    .getByRole("button", { name: /^Approve/ })
    .first()
    .click();
  await guide.inDialog("pages/desk/IdentityRequests.tsx", "approve", "Release the key");
}

export async function report(guide, site) {
  const { page } = guide;
  const editor = await new Caller(site).signIn("editor", site.password);
  await messageTo(editor, await new Caller(site).signInByReceipt(site.receipt), "Please do not ask the shift lead.");
  // Without a clipboard, the link is shown in a dialog.
  await page.addInitScript(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await signIn(page, site, "editor", site.password);
  await guide.visit(/^Safety inspections/, "report", "1 unread private message");
  await guide.dialog("pages/desk/ShareDialog.tsx", "Hand over", "hand-over", "Go ahead without reading");
  await guide.visit("More", "report-menu", "Delete report");
  await guide.dialog("pages/desk/report/Actions.tsx", "Delete report", "delete-report", "Delete for everyone");
  await chooseFromMore(page, "Leave");
  await guide.inDialog("pages/desk/report/Actions.tsx", "leave", "Go ahead without reading");
  await guide.dialog("pages/desk/report/Handling.tsx", "Mark feedback as given", "feedback", "goes on record");
  await page.getByLabel("Status", { exact: true }).selectOption("closed");
  await guide.inDialog("pages/desk/report/Handling.tsx", "close", "its deadlines end");
  await guide.dialog("pages/desk/report/CopyLink.tsx", "Copy link", "report-link", "after signing in");
  await guide.dialog("pages/desk/report/Readers.tsx", "Revoke access: Legal counsel", "revoke", "Their keys");
  await guide.dialog("pages/desk/report/PostponeDialog.tsx", /^Extend/, "postpone", "Their receipt works until");

  await guide.tab("Conversation", "conversation", "Please do not ask");
  await press(page, "Internal note");
  await page.getByLabel("Write a note").fill("Ask for the door log.");
  await guide.visit("Save internal note", "note", "hidden from the whistleblower");
  await guide.tab("Files", "files", "valve-readings.txt");
  await guide.dialog("pages/shared/report/PreviewDialog.tsx", "Preview: valve-readings.txt", "preview", "valve 1");
  await guide.dialog("pages/shared/report/Files.tsx", "Download: valve-readings.txt", "download", "can hold malware");
  await guide.tab("History", "history", "Opened the report");

  await guide.dialog("pages/desk/export/ExportDialog.tsx", "Export", "export", "unencrypted");
  await press(page, "Export");
  await see(page.getByRole("dialog"), "unencrypted");
  const archive = await saved(page, () => press(page, "Save export"));
  // The archive is not compressed, so the page lies in it as it is.
  const [printable] = archive.bytes.toString().match(/<!doctype html>.*<\/html>/s);
  await page.route("**/printable.html", (route) => route.fulfill({ contentType: "text/html", body: printable }));
  await page.goto(`${site.url}printable.html`);
  await guide.stop("printable", "Safety inspections");
}
