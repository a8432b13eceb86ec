import { clearInterval, setInterval } from 'node:timers';
import { type Batch, type Transport, TransportError, type TransportState } from '@marquise/types';
import { Increments, type Outgoing, Refusals, type ValueMemory, Values } from './outgoing.js';
import { BatchReader, type Group } from './read-batch.js';
import { type PrometheusTransportOptions, Receiver } from './receiver.js';
import { sortOut } from './sort-out.js';
import { WriterTotals } from './totals.js';

export type { PrometheusTransportOptions };

const SCHEME = /^prometheus\+/i;
/** Prometheus takes a series for ended after five minutes without a sample, so quiet totals are repeated this often. */
const REPEAT_MS = 60_000;
/** A repeat stays this far behind the clock, and so behind the increments that are still on their way. */
const REPEAT_LAG_MS = 5000;
const MAX_REMEMBERED_SERIES = 200_000;
const MAX_REMEMBERED_WRITERS = 1000;
const MAX_REASONS = 3;

/** Remote write 1.0 to Prometheus, Mimir, Grafana Cloud, VictoriaMetrics or any other receiver. */
export class PrometheusTransport implements Transport {
  readonly destination: string;
  readonly #receiver: Receiver;
  readonly #reader = new BatchReader();
  readonly #memories = new Map<string, ValueMemory>();
  /** The series for which the outcomes of a refused batch are remembered. */
  readonly #tracked = new Set<ValueMemory>();
  readonly #writers = new Map<string, WriterTotals>();
  #state: TransportState | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** How far the client's queue has been delivered: the latest time in it, or the present if nothing waits. */
  #progress: { ms: number; atMs: number } | undefined;
  #repeating: { abort: AbortController; done: Promise<void> } | undefined;

  /** @param url Such as `prometheus+http://127.0.0.1:9090/api/v1/write`. The `prometheus+` may be left out. */
  constructor(url: string | URL, options: PrometheusTransportOptions = {}) {
    this.#receiver = new Receiver(String(url).replace(SCHEME, ''), options);
    this.destination = `prometheus+${this.#receiver.sender.destination}`;
  }

  attachState(state: TransportState): void {
    this.#state = state;
  }

  connect(signal: AbortSignal): Promise<void> {
    return this.#receiver.check(signal);
  }

  async send(batch: Batch, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    this.#repeating?.abort.abort();
    await this.#repeating?.done;
    this.#progress = undefined;
    const refusals = new Refusals();
    const groups = await this.#withoutDropped(this.#reader.read(batch, refusals), refusals, signal);
    const writers = this.#writersOf(groups);
    const outgoing = groups
      .map((group) => this.#outgoingOf(group, refusals))
      .filter(({ samples }) => samples.length > 0);
    // The client then sends the rest again, so what is known to be bad goes first.
    if (refusals.indexes.length === 0)
      await this.#deliver(outgoing, signal).finally(() => Promise.all(writers.map((writer) => writer.save())));
    if (refusals.indexes.length > 0) {
      const message = `${[...refusals.reasons].slice(0, MAX_REASONS).join('. ')}.`;
      throw new TransportError('never-acceptable', message, { refused: refusals.indexes.sort((a, b) => a - b) });
    }
    const ms = groups.reduce(
      (latest, { entries }) => entries.reduce((max, entry) => Math.max(max, entry.ms), latest),
      0,
    );
    this.#progress = { ms, atMs: Date.now() };
    this.#forgetOutcomes(groups);
    this.#timer ??= setInterval(() => this.#repeatTotals(), REPEAT_MS / 4).unref();
  }

  unref(): void {
    this.#receiver.sender.unref();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#repeating?.abort.abort();
    this.#receiver.sender.close();
  }

  async #deliver(outgoing: readonly Outgoing[], signal: AbortSignal): Promise<void> {
    if (outgoing.length === 0) return;
    const objection = await this.#receiver.write(outgoing, signal);
    if (!objection) for (const series of outgoing) series.stored(series.samples.length);
    else {
      for (const series of outgoing) if (series instanceof Values) this.#tracked.add(series.track());
      await sortOut(this.#receiver, outgoing, objection, signal);
    }
  }

  #outgoingOf({ labels, key, writer, entries }: Group, refusals: Refusals): Outgoing {
    if (writer !== undefined)
      return new Increments(labels, entries, this.#writers.get(writer) as WriterTotals, refusals);
    if (this.#memories.size >= MAX_REMEMBERED_SERIES && this.#tracked.size === 0) this.#memories.clear();
    const memory = this.#memories.get(key) ?? {};
    this.#memories.set(key, memory);
    return new Values(labels, entries, memory, refusals);
  }

  #writersOf(groups: readonly Group[]): WriterTotals[] {
    if (this.#state && this.#writers.size > MAX_REMEMBERED_WRITERS) this.#writers.clear();
    return [...new Set(groups.flatMap(({ writer }) => writer ?? []))].map((writer) => this.#totalsOf(writer));
  }

  #totalsOf(writer: string): WriterTotals {
    const totals = this.#writers.get(writer) ?? new WriterTotals(writer, this.#state);
    this.#writers.set(writer, totals);
    totals.refresh();
    return totals;
  }

  /** VictoriaMetrics drops a NaN, and answers as if it had stored it. */
  async #withoutDropped(groups: Group[], refusals: Refusals, signal: AbortSignal): Promise<Group[]> {
    const nans = groups.flatMap(({ entries }) => entries.filter(({ value }) => Number.isNaN(value)));
    if (nans.length > 0 && this.#receiver.isVictoriaMetrics === undefined) await this.#receiver.check(signal);
    if (nans.length === 0 || !this.#receiver.isVictoriaMetrics) return groups;
    for (const entry of nans) refusals.add(entry, 'VictoriaMetrics does not keep NaN');
    return groups.map((group) => ({ ...group, entries: group.entries.filter(({ value }) => !Number.isNaN(value)) }));
  }

  /** The client may send a refused batch in several pieces, so an outcome is kept until its point has been taken. */
  #forgetOutcomes(groups: readonly Group[]): void {
    if (this.#tracked.size === 0) return;
    for (const { key, entries } of groups) for (const { ms } of entries) this.#memories.get(key)?.outcomes?.delete(ms);
    for (const memory of this.#tracked) {
      if ([...(memory.outcomes?.values() ?? [])].includes('stored')) continue;
      memory.outcomes = undefined;
      this.#tracked.delete(memory);
    }
  }

  /** Never ahead of a backlog: not while a send is under way or has failed, and not past the last batch while more come. */
  #repeatTotals(): void {
    if (!this.#progress || this.#repeating) return;
    const isIdle = Date.now() - this.#progress.atMs >= REPEAT_MS / 4;
    const ms = Math.min(isIdle ? Number.POSITIVE_INFINITY : this.#progress.ms, Date.now() - REPEAT_LAG_MS);
    const abort = new AbortController();
    const repeat = async (): Promise<void> => {
      // The series of a client that has ended are left to go stale.
      const writers = this.#state ? [this.#totalsOf(this.#state.writer)] : [...this.#writers.values()];
      const quiet = writers
        .flatMap(({ totals }) => [...totals.values()])
        .filter(({ lastMs }) => lastMs <= ms - 0.75 * REPEAT_MS);
      if (quiet.length === 0) return;
      for (const total of quiet) total.lastMs = ms;
      await this.#receiver.write(
        quiet.map(({ labels, total }) => ({ labels, samples: [{ ms, value: total }] })),
        abort.signal,
      );
    };
    // A repeat carries no point, so its failure loses nothing.
    const done = repeat()
      .catch(() => {})
      .finally(() => {
        this.#repeating = undefined;
      });
    this.#repeating = { abort, done };
  }
}
