import { expect, press, test } from "./support/fixtures";
import { addRecipients } from "./support/recipients";
import { beginReport, sendReport, shownReceipt } from "./support/steps/form";
import { isStaffFile, VISIT_BUDGET, Wire } from "./support/wire";
import { questionsOf, wordsOf } from "./support/words";

for (const profile of ["classic", "modern"]) {
  test.describe(profile, () => {
    test.use({ serveFlags: `--profile ${profile}` });

    test("a first visit stays within its budget, and loads no staff file", async ({ page, site }) => {
      await addRecipients(site);
      const wire = await new Wire().start(site.direct, false);
      try {
        await beginReport(page, wire, "Weighed");
        await sendReport(page);
      } finally {
        wire.stop();
      }
      expect(wire.paths).toEqual(expect.arrayContaining(["/", "/crypto-worker.js", "/api/v1/reports"]));
      expect(wire.paths.filter(isStaffFile)).toEqual([]);
      expect(wire.received).toBeLessThanOrEqual(VISIT_BUDGET);
    });
  });
}

test.describe("in Russian, whose words weigh most", () => {
  test.use({ locale: "ru-RU" });

  test("a first visit stays within its budget too", async ({ page, site }) => {
    await addRecipients(site);
    const wire = await new Wire().start(site.direct, false);
    try {
      await page.goto(wire.url);
      await press(page, wordsOf("ru")["home.start"]);
      for (const id of ["summary", "description"])
        await page.getByLabel(questionsOf("ru")[`${id}.label`]).fill("Weighed");
      for (const key of ["form.review", "form.send"]) await press(page, wordsOf("ru")[key]);
      await shownReceipt(page);
    } finally {
      wire.stop();
    }
    expect(wire.received).toBeLessThanOrEqual(VISIT_BUDGET);
  });
});
