import { defineConfig } from "@playwright/test";
import { CHROMIUM, QUIET_CHROMIUM } from "./e2e/support/browsers";

export default defineConfig({
  testDir: "e2e",
  timeout: 180_000,
  expect: { timeout: 30_000 },
  fullyParallel: true,
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  use: {
    actionTimeout: 30_000,
    locale: "en-GB",
    timezoneId: "UTC",
    launchOptions: { executablePath: CHROMIUM, args: QUIET_CHROMIUM },
  },
});
