// What the server says of an inbox, made safe to draw.

import { type Options, UNATTENDED } from "../../../api/request";
import type { Schemas } from "../../../api/types";
import type { Session } from "../../../client/session";
import { Failure } from "../../../failure";

export type Row = Schemas["InboxRow"];
export type Overview = Schemas["InboxOverview"];

export const ROWS_PER_PAGE = 25;
const BUCKETS = 256;
const MAX_ROWS = 500_000;

export const listOf = <T>(value: T[] | null | undefined): T[] => (Array.isArray(value) ? value : []);

/** A malformed row leaves the others alone. */
export const wellFormedRows = (rows: Row[]): Row[] =>
  listOf(rows)
    .filter((row) => typeof row?.id === "string")
    .map((row) => ({
      ...row,
      number: Number(row.number),
      views: listOf(row.views),
      recipient_ids: listOf(row.recipient_ids),
      label_sequences: listOf(row.label_sequences),
    }));

export const wellFormedOverview = (overview: Overview): Overview => ({
  enc_key: String(overview?.enc_key ?? ""),
  channels: listOf(overview?.channels).map(Object),
  recipients: listOf(overview?.recipients).map(Object),
  statuses: listOf(overview?.statuses).map(Object),
  counts: overview?.counts,
});

/** A copy of all rows, for what the server must not be told: a search, a label, or an order by title. */
export class AllRows {
  /** Undefined until they have all been fetched once. */
  rows: Row[] | undefined;
  private readonly buckets = Array.from({ length: BUCKETS }, () => ({ digest: "", rows: [] as Row[] }));

  /** Fetches the rows that have changed. */
  async update(session: Session, options: Options): Promise<Overview> {
    // Each reply brings at least one bucket.
    for (let round = 0; round < BUCKETS; round++) {
      const body = { digests: this.buckets.map(({ digest }) => digest) };
      const reply = await session.request("POST /inbox/changes", { body }, { ...options, ...UNATTENDED });
      for (const { index, digest, rows } of listOf(reply.buckets).map(Object))
        if (Number.isInteger(index) && index in this.buckets)
          this.buckets[index] = { digest: String(digest), rows: wellFormedRows(rows) };
      const rows = this.buckets.flatMap((bucket) => bucket.rows);
      if (rows.length > MAX_ROWS || (reply.more && listOf(reply.buckets).length === 0)) break;
      if (reply.more) continue;
      this.rows = rows;
      return wellFormedOverview(reply.overview);
    }
    throw new Failure("bad_reply");
  }
}
