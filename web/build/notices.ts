import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

const go = (...args: string[]) => execFileSync("go", args, { encoding: "utf8" }).trim();

function notice(title: string, folder: string): string {
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /licen[sc]e|^notice|^copying/i.test(entry.name))
    .map((entry) => entry.name)
    .sort();
  if (files.length === 0) throw new Error(`${title} has no licence file`);
  const texts = files.map((name) => readFileSync(`${folder}/${name}`, "utf8").trim());
  return [`${"=".repeat(78)}\n${title}`, ...texts].join("\n\n");
}

function browserNotices(bundledFiles: string[]): string[] {
  const folders = bundledFiles.flatMap((file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return notice(`${name} ${version} (${license})`, folder);
  });
}

function serverNotices(): string[] {
  const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}";
  const lines = go("list", "-deps", "-f", format, "./cmd/letterlock").split("\n").filter(Boolean);
  // Go's own licence is the one that its x/ modules carry; some systems move it out of GOROOT.
  return [...new Set(lines)].sort().map((line) => {
    const [title = "", folder = ""] = line.split("\t");
    return notice(title.startsWith("golang.org/x/crypto ") ? `The Go standard library, and ${title}` : title, folder);
  });
}

/** The licences of Letterlock and of everything in its binary. */
export function notices(bundledFiles: string[]): string {
  const intro =
    "Letterlock is free software. It includes the libraries below, unmodified.\n" +
    "To run it with another version of one, change package.json or go.mod in its source and run `make build`.";
  return `${[intro, notice("Letterlock", "."), ...browserNotices(bundledFiles), ...serverNotices()].join("\n\n")}\n`;
}
