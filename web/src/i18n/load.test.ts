import { expect, test, vi } from "vitest";
import { fetchSite } from "../api/site";
import { language, lookUp } from ".";
import { loadOwnWords, loadSite } from "./load";

vi.mock("../api/site");
vi.mock("../api/request", () => ({ requestFile: async (name) => ({ [name.split(".")[0]]: name }) }));
vi.stubGlobal("document", { documentElement: {} });

test("a language that is on its way when a receipt is asked for comes with the words of the report's page", async () => {
  let arrive = () => {};
  vi.mocked(fetchSite).mockReturnValue(
    new Promise((resolve) => {
      arrive = () => resolve({ languages: ["en", "de"] });
    }),
  );
  const switching = loadSite("index", "de");
  await loadOwnWords();
  arrive();
  await switching;
  expect([language, lookUp("index"), lookUp("own")]).toEqual(["de", "index.de.json", "own.de.json"]);
});
