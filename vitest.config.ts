import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // The package offers this build only to browsers, but it is the one that we ship and so the one to test.
  resolve: { alias: { "openpgp/lightweight": resolve("node_modules/openpgp/dist/lightweight/openpgp.mjs") } },
  test: { include: ["web/src/**/*.test.ts"], testTimeout: 60_000 },
});
