import { makeZip } from "client-zip";
import { IN_BACKGROUND, UNATTENDED } from "../api/request";
import { serverTime } from "../api/site";
import { Failure, hasCode } from "../failure";
import type { VerifiedReport } from "./report";
import type { Session } from "./session";
import { collect, MAX_DOWNLOAD, readFile } from "./transfer/download";

export interface Exporting {
  report: VerifiedReport;
  /** Returns the pages about the report by name, and the path of each of its files that is to be included. */
  describe(): { documents: Record<string, string>; filePaths: (string | undefined)[] };
  /** The ids of the files whose content turned out to be damaged. */
  damagedFiles: Set<string>;
  /** An armored key to encrypt the archive to. */
  externalKey: string | undefined;
  signal: AbortSignal;
  onProgress(done: number): void;
}

async function* entries({ report, describe, damagedFiles, signal }: Exporting) {
  const { documents, filePaths } = describe();
  const lastModified = new Date(serverTime());
  for (const [name, input] of Object.entries(documents)) yield { name, input, lastModified };
  for (const [index, { stored, content }] of report.items.file.entries()) {
    const name = filePaths[index];
    if (!name || !content || content.problem) continue;
    const file = { reportID: report.stored.id, id: stored.id, ...content };
    async function* input() {
      try {
        yield* readFile(report.session, file, signal);
      } catch (error) {
        if (hasCode(error, "file_damaged")) damagedFiles.add(file.id);
        throw error;
      }
    }
    yield { name, input: input(), lastModified };
  }
}

async function* bytes(exporting: Exporting): AsyncGenerator<Uint8Array> {
  const { externalKey } = exporting;
  const { session } = exporting.report;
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
  const total = exporting.report.items.file.reduce((sum, { content }) => sum + (content?.body?.size ?? 0), 1);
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

/**
 * Runs an export between two entries of the audit log. It does not begin unless its start is logged. The log counts
 * it as done only if work resolves, which it must do as soon as the archive has left the page.
 */
export async function logExport(session: Session, id: string, signal: AbortSignal, work: () => Promise<void>) {
  const progress = "POST /reports/{id}/export-progress";
  // The end is logged whatever has become of the dialog. Without it the log still shows that an export began.
  const afterwards = { ...UNATTENDED, ...IN_BACKGROUND, patient: true };
  try {
    await session.request(progress, { id, body: { state: "started" } }, { ...UNATTENDED, signal });
    await work();
  } catch (error) {
    session.request(progress, { id, body: { state: "stopped" } }, afterwards).catch(() => {});
    throw error;
  }
  session.request("POST /reports/{id}/exports", { id }, afterwards).catch(() => {});
}
