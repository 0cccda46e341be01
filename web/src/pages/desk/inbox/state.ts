// One session's inbox: what is asked for, and what is on show. It outlives the page, so a report can be opened and left
// without losing the filter, the selection or the position.

import { useLayoutEffect } from "preact/hooks";
import { IN_BACKGROUND, type Options } from "../../../api/request";
import type { VerifiedReport } from "../../../client/report";
import type { Session } from "../../../client/session";
import { language } from "../../../i18n";
import { useRedraw } from "../../../ui/hooks";
import { statusOptions } from "../../shared/staff/statuses";
import { labelKey, sameLabel } from "../labels";
import { Contents } from "./contents";
import { applyFilter, type Filter, inScope, isSearch, NO_FILTER, needsContents } from "./filter";
import { labelsIn } from "./head";
import { AllRows, listOf, type Overview, ROWS_PER_PAGE, type Row, wellFormedOverview, wellFormedRows } from "./rows";

/** Milliseconds between redraws during long work, since each applies the filter to every row. */
const REDRAW_INTERVAL = 250;

export interface Screen {
  rows: Row[];
  offset: number;
  /** How many reports match. */
  total: number;
}

/** Why the inbox is loaded: the person asked, came back to it, or did nothing. */
type Occasion = "asked" | "returned" | "polled";

export class InboxState {
  readonly contents: Contents;
  filter = NO_FILTER;
  selected = new Map<string, Row>();
  overview: Overview | undefined;
  screen: Screen | undefined;
  unread: number | undefined;
  error: unknown;
  /** How far the reading of all reports has come, from 0 to 1. */
  progress: number | undefined;
  /** How many reports the search has not covered in full. */
  gaps = { long: 0, missing: 0 };
  /** The filter that was removed because nothing has its value any more. */
  dropped: "channel" | "status" | "label" | undefined;
  /** Why the screen is not what the server has. */
  behind: "held" | "failed" | undefined;
  /** Where the person was when they opened a report. */
  place: { id: string; index: number; scrollY: number } | undefined;

  private readonly session: Session;
  private readonly all = new AllRows();
  private readonly listeners = new Set<() => void>();
  private page: (Screen & { wanted: string }) | undefined;
  private offset = 0;
  /** Rows that keep their places, although the server has others. */
  private held: Row[] | undefined;
  private loading: AbortController | undefined;
  /** The value of `wanted` when a load last came to its end. */
  private loaded: string | undefined;
  private isOpen = false;
  private wantsLabels = false;
  private searchesInFull = false;
  private lastRedraw = 0;

  constructor(session: Session) {
    this.session = session;
    this.contents = new Contents(session);
  }

  /** Whether the screen is the whole answer to the filter. */
  get isSettled(): boolean {
    return this.loaded === this.wanted;
  }

  /** The labels of the reports that have been opened so far, each in one of its spellings. */
  get labels(): string[] {
    const rows = [...(this.all.rows ?? []), ...(this.page?.rows ?? [])];
    const spellings = [...new Set(rows.flatMap((row) => labelsIn(this.contents.headOf(row))))].sort().reverse();
    return [...new Map(spellings.map((label) => [labelKey(label), label])).values()].sort(
      new Intl.Collator(language).compare,
    );
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Starts to load, and returns the function to call when the inbox is left. */
  open(): () => void {
    this.isOpen = true;
    void this.load(this.screen ? "returned" : "asked");
    return () => {
      this.loading?.abort();
      this.isOpen = this.wantsLabels = false;
      this.dropped = undefined;
    };
  }

  readonly refresh = () => this.load("asked");

  /** Loads in the background. While isInUse, the rows keep their places. */
  async poll(isInUse: () => boolean): Promise<void> {
    if (this.loading) return;
    this.held = this.screen?.rows;
    await this.load("polled");
    if (!this.held) return;
    const ids = (rows?: Row[]) => rows?.map(({ id }) => id).join();
    if (!isInUse() || ids(this.held) === ids(this.currentScreen()?.rows)) this.held = undefined;
    else this.behind ??= "held";
    this.update();
  }

  setFilter(change: Partial<Filter>): void {
    this.ask(() => {
      this.filter = { ...this.filter, ...change };
      this.offset = 0;
      this.dropped = undefined;
      this.searchesInFull &&= isSearch(this.filter);
    });
  }

  showFrom(offset: number): void {
    this.ask(() => {
      this.offset = Math.max(offset, 0);
    });
  }

  /** Has the labels of every report opened, to offer them as filters. */
  listLabels(): void {
    this.ask(() => {
      this.wantsLabels = true;
    });
  }

  searchInFull(): void {
    this.ask(() => {
      this.searchesInFull = true;
    });
  }

  select(rows: Row[], on: boolean): void {
    for (const row of rows) on ? this.selected.set(row.id, row) : this.selected.delete(row.id);
    this.redraw();
  }

  /** Returns every report that matches, or undefined if those on other pages have not been fetched. */
  knownMatches(): Row[] | undefined {
    const { screen, all } = this;
    if (screen && screen.rows.length === screen.total) return screen.rows;
    const areCurrent = needsContents(this.filter) || this.isSelectedElsewhere();
    return areCurrent && all.rows ? applyFilter(all.rows, this.filter, this.contents) : undefined;
  }

  /** Returns every report that matches a filter, as the server has them now. */
  async fetchMatches(options: Options, filter = this.filter): Promise<Row[]> {
    return applyFilter(await this.updateAll(options), filter, this.contents);
  }

  /** Opens the titles and labels of some rows. It does so for all, so that the server does not learn which. */
  async openHeads(rows: Row[], options: Options): Promise<void> {
    if (rows.every((row) => this.contents.hasCurrentHead(row))) return;
    const all = await this.updateAll(options);
    await this.contents.takeAll(all, "heads", options, () => {});
    await this.contents.completeHeads(all, options, () => {});
    void this.contents.entries.save();
  }

  /** An open inbox has the count already. */
  async countUnread(): Promise<void> {
    if (this.isOpen) return;
    const { unread } = await this.session.request("GET /inbox/unread", {}, IN_BACKGROUND);
    if (!this.isOpen) this.unread = Number(unread);
    this.redraw();
  }

  /** Names what has to be fetched. Typing a search does not change it, so the server cannot time the keys. */
  private get wanted(): string {
    const { view, status, channel, order } = this.filter;
    if (isSearch(this.filter)) return `texts ${language} ${this.searchesInFull}`;
    return needsContents(this.filter) ? "heads" : [view, status, channel, order, this.offset, this.wantsLabels].join();
  }

  private ask(change: () => void): void {
    const before = this.wanted;
    change();
    this.held = undefined;
    if (this.behind === "held") this.behind = undefined;
    if (this.wanted === before) this.update();
    else void this.load("asked");
  }

  private async load(occasion: Occasion): Promise<void> {
    this.loading?.abort();
    const loading = new AbortController();
    const options = { ...(occasion === "polled" && IN_BACKGROUND), signal: loading.signal };
    this.loading = loading;
    if (occasion !== "polled") this.held = this.error = this.behind = undefined;
    this.progress = undefined;
    this.update();
    try {
      if (needsContents(this.filter)) await this.loadAll(options);
      else await this.loadPage(options, occasion === "asked");
      if (loading.signal.aborted) return;
      this.loaded = this.wanted;
      this.error = this.behind = undefined;
    } catch (error) {
      if (loading.signal.aborted) return;
      if (occasion === "polled") this.behind = "failed";
      else this.error = error;
      // The rows of another filter must not pass for the answer to this one.
      if (this.page?.wanted !== this.wanted && occasion === "asked") this.page = undefined;
    } finally {
      if (this.loading === loading) this.loading = undefined;
    }
    const gone = this.isSettled && this.vanishedFilter();
    if (gone) {
      this.filter = { ...this.filter, [gone]: "" };
      this.dropped = gone;
      return this.load("asked");
    }
    this.update();
    // Coming back from a report costs no more than it takes to show the inbox.
    if (occasion !== "returned") void this.contents.entries.save();
  }

  private async loadPage(options: Options, withHeads: boolean): Promise<void> {
    // Counting reads every row, so the first screen does not wait for it.
    const isFirst = this.overview === undefined;
    const rows = await this.fetchPage(options, withHeads, !isFirst);
    await this.contents.completeHeads(rows, options, () => this.redraw());
    if (isFirst) return this.loadPage(options, false);
    if (this.wantsLabels) await this.loadAll(options);
    else if (this.isSelectedElsewhere()) await this.updateAll(options);
  }

  private async fetchPage(options: Options, heads: boolean, counts: boolean): Promise<Row[]> {
    const { view, status, channel, order } = this.filter;
    const query = {
      ...(view && { view }),
      ...(order !== "title" && { order }),
      status,
      channel,
      offset: this.offset,
      heads,
      counts,
    };
    const reply = await this.session.request("GET /inbox", { query }, options);
    const rows = wellFormedRows(reply.rows).slice(0, ROWS_PER_PAGE);
    this.takeOverview(wellFormedOverview(reply.overview));
    await this.contents.take(listOf(reply.entries).slice(0, ROWS_PER_PAGE));
    if (options.signal?.aborted) return [];
    this.offset = Number(reply.offset) || 0;
    this.page = { rows, offset: this.offset, total: Number(reply.total) || rows.length, wanted: this.wanted };
    for (const row of rows) if (this.selected.has(row.id)) this.selected.set(row.id, row);
    this.update();
    return rows;
  }

  private async loadAll(options: Options): Promise<void> {
    const { contents } = this;
    const withTexts = isSearch(this.filter);
    const onProgress = (done: number) => {
      this.progress = done;
      if (performance.now() - this.lastRedraw > REDRAW_INTERVAL) this.update();
    };
    const rows = await this.updateAll(options);
    await contents.takeAll(rows, withTexts ? "texts" : "heads", options, onProgress);
    if (withTexts) await contents.completeTexts(rows, this.searchesInFull, options, onProgress);
    await contents.completeHeads(rows, options, onProgress);
  }

  private async updateAll(options: Options): Promise<Row[]> {
    this.takeOverview(await this.all.update(this.session, options));
    const rows = this.all.rows ?? [];
    this.selected = new Map(rows.filter(({ id }) => this.selected.has(id)).map((row) => [row.id, row]));
    return rows;
  }

  private takeOverview(overview: Overview): void {
    this.overview = overview;
    this.contents.entries.storedKey = overview.enc_key;
    if (overview.counts) this.unread = Number(overview.counts.views?.unread ?? 0);
  }

  private isSelectedElsewhere(): boolean {
    return this.selected.size > (this.page?.rows.filter(({ id }) => this.selected.has(id)).length ?? 0);
  }

  private vanishedFilter(): InboxState["dropped"] {
    const { channel, status, label } = this.filter;
    const { channels = [], statuses = [] } = this.overview ?? {};
    if (channel && !channels.some(({ id }) => id === channel)) return "channel";
    if (status && !statusOptions(statuses).some(({ id }) => id === status)) return "status";
    return label && !this.labels.some((known) => sameLabel(known, label)) ? "label" : undefined;
  }

  private currentScreen(): Screen | undefined {
    if (!needsContents(this.filter)) return this.page;
    if (!this.all.rows) return undefined;
    const matching = applyFilter(this.all.rows, this.filter, this.contents);
    const lastPage = Math.floor(Math.max(matching.length - 1, 0) / ROWS_PER_PAGE);
    const offset = Math.min(this.offset, lastPage * ROWS_PER_PAGE);
    return { rows: matching.slice(offset, offset + ROWS_PER_PAGE), offset, total: matching.length };
  }

  /** Works out the screen anew. */
  private update(): void {
    const screen = this.currentScreen();
    const fresh = (row: Row) => screen?.rows.find(({ id }) => id === row.id) ?? row;
    this.screen = screen && this.held ? { ...screen, rows: this.held.map(fresh) } : screen;
    this.gaps = { long: 0, missing: 0 };
    for (const row of isSearch(this.filter) && this.isSettled ? (this.all.rows ?? []) : []) {
      const gap = inScope(row, this.filter) && this.contents.gapIn(row);
      if (gap) this.gaps[gap]++;
    }
    this.redraw();
  }

  private redraw(): void {
    this.lastRedraw = performance.now();
    for (const listener of this.listeners) listener();
  }
}

const states = new WeakMap<Session, InboxState>();

function inboxOf(session: Session): InboxState {
  const state = states.get(session) ?? new InboxState(session);
  states.set(session, state);
  return state;
}

/** Returns a session's inbox, and draws the component again when that changes. */
export function useInbox(session: Session): InboxState {
  const inbox = inboxOf(session);
  const redraw = useRedraw();
  useLayoutEffect(() => inbox.subscribe(redraw), [inbox, redraw]);
  return inbox;
}

/** Lets the inbox use a report that has been opened, so that it need not fetch it again. */
export function noteOpened(report: VerifiedReport): void {
  const inbox = inboxOf(report.session);
  try {
    inbox.contents.learn(report);
  } catch {
    // Its own page says what is wrong with a malformed report.
  }
  void inbox.contents.entries.save();
}

/** Renews the count of unread reports, after one has been marked as read. */
export const noteRead = (session: Session) =>
  void inboxOf(session)
    .countUnread()
    .catch(() => {});
