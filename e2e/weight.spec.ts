import { beginReport, expect, sendReport, test } from "./support/fixtures";
import { addRecipients } from "./support/recipients";
import { isStaffFile, VISIT_BUDGET, Wire } from "./support/wire";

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
