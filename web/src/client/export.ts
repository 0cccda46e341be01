import { makeZip } from "client-zip";
import { serverTime } from "../api/site";
import { Failure, hasCode } from "../failure";
import { printable } from "../pages/desk/export/printable";
import { type Extras, recordOf } from "../pages/desk/export/record";
import type { OpenedReport } from "./open";
import type { Session } from "./session";
import { collect, MAX_DOWNLOAD, readFile } from "./transfer/download";

export interface Exporting extends Extras {
  session: Session;
  report: OpenedReport;
  /** An armored key to encrypt the archive to. */
  externalKey: string | undefined;
  signal: AbortSignal;
  onProgress(done: number): void;
}

async function* entries({ session, report, signal, ...extras }: Exporting) {
  const record = recordOf(report, extras);
  const lastModified = new Date(serverTime());
  yield { name: "report.html", input: printable(record), lastModified };
  yield { name: "report.json", input: `${JSON.stringify(record, null, 2)}\n`, lastModified };
  for (const [index, { stored, content }] of report.files.entries()) {
    const name = record.files[index]?.path;
    if (!name || !content || content.problem) continue;
    const file = { reportID: report.stored.id, id: stored.id, ...content };
    async function* input() {
      try {
        yield* readFile(session, file, signal);
      } catch (error) {
        if (hasCode(error, "file_damaged")) extras.damagedFiles.add(file.id);
        throw error;
      }
    }
    yield { name, input: input(), lastModified };
  }
}

async function* bytes(exporting: Exporting): AsyncGenerator<Uint8Array> {
  const { session, externalKey } = exporting;
  const zip = makeZip(entries(exporting)).getReader();
  if (externalKey) await session.vault.call("beginExternal", externalKey, serverTime());
  for (let done = false; !done; ) {
    const next = await zip.read();
    done = next.done;
    if (externalKey) yield* await session.vault.call("continueExternal", next.value ?? null);
    else if (next.value) yield next.value;
  }
}

/**
 * Streams a report into a ZIP archive, a segment at a time. A stream cannot take back a file that turns out to be
 * damaged, so it then starts again without that one, and adds its id to damagedFiles.
 */
export async function buildArchive(exporting: Exporting): Promise<Blob> {
  const total = exporting.report.files.reduce((sum, { content }) => sum + (content?.body?.size ?? 0), 1);
  if (total > MAX_DOWNLOAD) throw new Failure("export_too_large");
  for (;;) {
    const known = exporting.damagedFiles.size;
    try {
      return await collect(bytes(exporting), "", (written) => exporting.onProgress(Math.min(written / total, 1)));
    } catch (error) {
      if (exporting.damagedFiles.size === known) throw error;
    }
  }
}
