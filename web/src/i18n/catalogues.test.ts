import { existsSync, readdirSync, readFileSync } from "node:fs";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { OWN_WORDS } from "../../build/pages";
import { placeholdersOf } from ".";
import { LANGUAGES_OF } from "./languages";

const FOLDERS = {
  public: "web/src/i18n/public",
  staff: "web/src/i18n/staff",
  mail: "internal/server/mail/words",
  questionnaire: "internal/questionnaire/default",
};
const PLURAL = /_(zero|one|two|few|many|other)$/;

const read = (path) => readFileSync(path, "utf8");
const catalogue = (part, language = "en") => JSON.parse(read(`${FOLDERS[part]}/${language}.json`));
const keysOf = (messages) => [...new Set(Object.keys(messages).map((key) => key.replace(PLURAL, "")))];

/** Whether a plural category stands for one number alone. In Russian, "one" is also 21; in French, also 0. */
function isSingleNumber(language, category) {
  const rules = new Intl.PluralRules(language);
  const numbers = Array.from({ length: 200 }, (_, number) => number);
  return ["zero", "one", "two"].includes(category) && numbers.filter((n) => rules.select(n) === category).length === 1;
}

/** A word or two, such as "Status", can be the same in another language. A sentence cannot. */
const isSentence = (text) => (text.replace(/{{\w+}}/g, "").match(/\p{L}{2,}/gu) ?? []).length >= 3;

function problemsOf(english, language, translated) {
  const categories = new Intl.PluralRules(language).resolvedOptions().pluralCategories;
  const expected = new Map(
    keysOf(english).flatMap((key) =>
      key in english ? [[key, english[key]]] : categories.map((form) => [`${key}_${form}`, english[`${key}_other`]]),
    ),
  );
  const problems = Object.keys(translated).flatMap((key) => (expected.has(key) ? [] : `${key}: unknown`));
  for (const [key, source] of expected) {
    const text = translated[key];
    const mayLackCount = isSingleNumber(language, PLURAL.exec(key)?.[1]);
    if (text === undefined) problems.push(`${key}: missing`);
    else if (typeof text !== "string" || !text.trim()) problems.push(`${key}: empty`);
    else if (
      /[{}]/.test(text.replace(/{{\w+}}/g, "")) ||
      ![text, ...(mayLackCount ? [`${text}{{count}}`] : [])].map(placeholdersOf).includes(placeholdersOf(source))
    )
      problems.push(`${key}: placeholders`);
    else if (language !== "en" && isSentence(text) && [source, english[key]].includes(text))
      problems.push(`${key}: untranslated`);
  }
  return problems;
}

describe("the comparison with English", () => {
  const english = { hi: "Good day to {{name}}", tag: "Status", n_one: "{{count}} file", n_other: "{{count}} files" };
  const forms = (...names) => Object.fromEntries(names.map((form) => [`n_${form}`, "{{count}} x"]));
  const plain = { hi: "x {{name}}", tag: "Status" };
  const two = { ...plain, ...forms("one", "other") };
  const four = { ...two, ...forms("few", "many") };

  test.each([
    ["de", two, []],
    ["ru", four, []],
    ["zh-Hans", { ...plain, ...forms("other") }, []],
    ["de", { ...two, n_one: "x" }, []],
    ["ar", { ...four, n_zero: "x", n_one: "x", n_two: "x" }, []],
    ["de", { ...two, tag: undefined }, ["tag: missing"]],
    ["de", { ...two, more: "x" }, ["more: unknown"]],
    ["de", { ...two, tag: " " }, ["tag: empty"]],
    ["de", { ...two, hi: english.hi }, ["hi: untranslated"]],
    ["de", { ...two, hi: "x {{Name}}" }, ["hi: placeholders"]],
    ["de", { ...two, tag: "x {name}" }, ["tag: placeholders"]],
    ["de", { ...two, n_other: "x" }, ["n_other: placeholders"]],
    ["ru", { ...four, n_one: "x" }, ["n_one: placeholders"]],
    ["fa", { ...two, n_one: "x" }, ["n_one: placeholders"]],
    ["ru", { ...four, n_few: undefined }, ["n_few: missing"]],
    ["zh-Hans", two, ["n_one: unknown"]],
  ])("in %s, of %j, finds %j", (language, translated, problems) => {
    expect(problemsOf(english, language, translated)).toEqual(problems);
  });
});

test.each([
  ...LANGUAGES_OF.index.flatMap((language) => [
    ["public", language],
    ["questionnaire", language],
  ]),
  ...LANGUAGES_OF.staff.flatMap((language) => [
    ["staff", language],
    ["mail", language],
  ]),
])("the %s catalogue is complete in %s", (part, language) => {
  expect(existsSync(`${FOLDERS[part]}/${language}.json`), "the file exists").toBe(true);
  expect(problemsOf(catalogue(part), language, catalogue(part, language))).toEqual([]);
});

const sources = (folder, kind) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => kind.test(name) && !/[._](test|gen)\.\w+$/.test(name))
    .map((name) => read(`${folder}/${name}`))
    .join("\n");
const captured = (text, pattern) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))];

/** Tells whether code names a key: in full, or by a template whose gaps words in quotes or of an object can fill. */
function usedBy(code, vocabulary = code) {
  const words = new Set(vocabulary.match(/\w+(?=["`:,])|(?<=["`])\w+/g));
  const templates = captured(code, /`((?:\w+\.|\$\{\w+\}\.)[\w.]*(?:\$\{[^}`]*\}[\w.]*)*)`/g).map(
    (template) => new RegExp(`^${template.replace(/\$\{[^}]*\}|\./g, (part) => (part === "." ? "\\." : "(.+)"))}$`),
  );
  const isKnown = (gap) => code.includes(`"${gap}"`) || words.has(gap) || /^\d$/.test(gap);
  return (key) =>
    code.includes(`"${key}"`) ||
    code.includes(`%${key}%`) ||
    templates.some((template) => template.exec(key)?.slice(1).every(isKnown));
}

test("a key counts as used only if the code can arrive at it", () => {
  const used = usedBy(`t("a.b"); for (const id of ["x"]) t(\`c.\${id}Hint\`)`);
  expect(["a.b", "a.c", "c.x", "c.xHint", "c.yHint"].filter(used)).toEqual(["a.b", "c.xHint"]);
});

describe("the English catalogues", () => {
  const [publicKeys, staffKeys] = [keysOf(catalogue("public")), keysOf(catalogue("staff"))];
  const allKeys = [...publicKeys, ...staffKeys];
  const client = sources("web", /^(src|build|static)\/.*\.(tsx?|html)$/);
  const server = sources("internal", /\.go$/) + sources("wire", /\.go$/);
  const failuresIn = (code) => captured(code, /new Failure\(\s*(?:\w+ \? )?"(\w+)"/g);

  test("share no key", () => {
    expect(publicKeys.filter((key) => staffKeys.includes(key))).toEqual([]);
  });

  test("have plural forms wherever there is a count", () => {
    const messages = Object.entries({ ...catalogue("public"), ...catalogue("staff") });
    expect(messages.filter(([key, text]) => text.includes("{{count}}") && !PLURAL.test(key))).toEqual([]);
  });

  test("hold nothing that is unused", () => {
    const assembled = [
      ...["comment", "message", "note", "label", "file", "identity_request"].map((kind) => `${kind}_added`),
      ...["approved", "denied"].map((state) => `identity_${state}`),
      ...captured(server, /(?:invalid|locate)\(\w+, "(\w+)"/g).flatMap((reason) =>
        ["step", "question", "option"].map((level) => `${level}_${reason}`),
      ),
    ];
    const enumerated = captured(server, /enum:"([^"]+)"/g).flatMap((values) => values.split(","));
    const used = usedBy(client, client + server + JSON.stringify([assembled, enumerated]));
    expect(allKeys.filter((key) => !used(key))).toEqual([]);
  });

  /** Parts that both pages share use these only when a recipient is signed in. */
  const ONLY_WITH_A_RECIPIENT = [
    "enter.identity",
    "enter.review.identity",
    "enter.review.noIdentity",
    "error.access_ended",
    "error.whistleblower_key_unverified",
    "thread.notes",
    "thread.private",
    "thread.reach.everyone",
    "thread.reach.note",
    "thread.reach.private",
    "thread.reach.tooLate",
    "thread.readByBothSides",
    "thread.readByRecipients",
    "thread.readOnlyByWhistleblower",
    "thread.saveNote",
    "thread.sendToRecipients",
    "thread.sendToWhistleblower",
  ];

  const FIRST_VISIT = ["pages/whistleblower/main.tsx", "crypto/worker.ts", "files/worker.ts"];

  async function bundled(entryPoints) {
    const { outputFiles } = await build({
      entryPoints: entryPoints.map((path) => `web/src/${path}`),
      bundle: true,
      packages: "external",
      format: "esm",
      outdir: "unwritten",
      write: false,
    });
    return outputFiles.map(({ text }) => text).join("\n");
  }

  test("give a first visit all that it uses", async () => {
    const bundle = await bundled(FIRST_VISIT);
    const named = publicKeys.filter((key) => bundle.includes(`"${key}"`));
    expect(named).toContain("home.start");
    expect(named.filter((key) => OWN_WORDS.test(key))).toEqual([]);
  });

  test("give the whistleblower's page all that it uses", async () => {
    const bundle = await bundled([...FIRST_VISIT, "pages/whistleblower/own.tsx"]);
    const failures = failuresIn(bundle).map((code) => `error.${code}`);
    expect(failures).toContain("error.receipt_format");
    const named = staffKeys.filter((key) => bundle.includes(`"${key}"`) || failures.includes(key));
    expect(named.sort()).toEqual(ONLY_WITH_A_RECIPIENT);
  });

  const NEVER_SHOWN = {
    cancelled: "the person stopped the work themselves",
    id_taken: "ids and receipts are random, and an exact repeat succeeds",
    invalid: "worded by its reason; without one, the page sent what it never builds",
    bad_questionnaire: "worded by its reason",
    key_in_use: "a page sends only a key that it has just made",
    not_encrypted: "a page encrypts as the protocol demands",
    segment_differs: "a page sends a segment again only with the same bytes",
    signed_out: "the session signs in again by itself, or else locks the page",
    totp_needed: "the page asks for the code instead",
    unavailable: "its status makes it the failure named network",
  };

  test("word every fault and failure that a page can meet", () => {
    const codes = new Set([
      ...captured(server, /\bNew\(\s*(?:fault\.)?[A-Z]\w+,\s*"([a-z_]+)",/g),
      ...captured(server, /newProblem\([\w.]+, "(\w+)"/g),
      ...failuresIn(client),
    ]);
    const unworded = [...codes].filter((code) => !allKeys.includes(`error.${code}`));
    expect(unworded.sort()).toEqual(Object.keys(NEVER_SHOWN).sort());
  });

  test("word every omission of an import", () => {
    const codes = captured(read("internal/questionnaire/omission.go"), /^\t"(\w+)":/gm);
    expect(staffKeys.filter((key) => key.startsWith("omission."))).toEqual(codes.map((code) => `omission.${code}`));
  });
});
