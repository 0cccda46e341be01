import { newID } from "../api";
import { expect, press, see, typeCredentials } from "../fixtures";

/** Chooses one of the actions behind a report's More button. */
export async function chooseFromMore(page, name) {
  await press(page.locator(".report-bar"), "More");
  await press(page.locator(".report-bar .menu"), name);
}

/** Has a whistleblower write to one recipient alone. */
export async function messageTo(recipient, whistleblower, body) {
  const [report_id, id] = [whistleblower.reportID, newID()];
  const readers = [recipient, whistleblower].map(({ key }) => key.toPublic().armor());
  await whistleblower.call(`POST /reports/${report_id}/messages`, {
    id,
    recipient_id: recipient.id,
    enc_body: await whistleblower.seal({ kind: "message", report_id, id }, body, readers),
  });
}

/** Lets a page with an installed clock lock, and signs in again. */
export async function lockAndReturn(page, username) {
  await page.clock.fastForward("16:00");
  await see(page, "without activity");
  await typeCredentials(page, username);
  await expect(page.getByRole("tablist")).toBeVisible();
}

/** Lets the nth request that matches reach the server, and keeps its reply. Resolves once the server has acted. */
export const withholdReply = (site, pattern, nth = 1) =>
  new Promise((arrived) => {
    let count = 0;
    site.meddle = async (request, forward) => {
      const reply = await forward();
      if (!pattern.test(request.route) || ++count !== nth) return reply;
      return new Promise(() => arrived(undefined));
    };
  });
