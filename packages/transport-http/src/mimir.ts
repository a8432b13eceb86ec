// Writes to Mimir and Grafana Cloud, where sending lines again is not harmless. Mimir stores the good samples of a
// request, and answers 400 for the bad ones without listing them. It refuses a sample that is older than the latest of
// its series, even one that it holds, so halving such a request would blame every point.
//
// But it takes the latest sample again. So the first sample of each series goes ahead, in a request that can be halved.
// Where that is taken, the later ones follow in order, and no reason is left to refuse them. Nothing is inferred: a
// point counts as stored only if a request that held it was acknowledged.
import { TransportError } from '@marquise/types';
import { type Answer, failureOfAnswer } from './answer.js';
import type { Endpoint } from './endpoint.js';
import { type Lines, lineAt, timeAt } from './lines/encoder.js';
import type { LinePrefix } from './lines/prefixes.js';
import { refusal } from './problems.js';

interface Line {
  /** In Latin-1, a character for each byte. */
  readonly text: string;
  readonly timeMs: number;
}

interface Sample extends Line {
  readonly series: LinePrefix;
}

export interface MimirLink {
  post(body: Uint8Array): Promise<Answer>;
  /** Throws if a request with no points is refused too. */
  check(): Promise<void>;
}

/** That a line is stored, or why it is not. */
type Verdict = true | string;

/** Mimir refuses what is over ten minutes ahead of its clock by default. Samples past this go one by one. */
const AHEAD_MS = 60_000;
/** A run of refusals is followed in steps of this share of its length, which bounds what a step can blame wrongly. */
const STEP_SHARE = 1 / 8;
/** Verdicts pile up only if the client gives batches up half sent. */
const MAX_VERDICTS = 500_000;
const SAME_MILLISECOND =
  'Mimir and Grafana Cloud keep one point of a series in a millisecond, and this is a second. Tell less often, or add a tag.';
const USUAL_CAUSES =
  'Mimir refuses a series past its limits, a time too far from now, and a point older than the latest of its series, even one that it holds.';

export class MimirWriter {
  /** By line, until the client has been told. It sends a batch again after a failure, less what has been refused. */
  readonly #verdicts = new Map<string, Verdict>();
  readonly #latest = new WeakMap<LinePrefix, Line>();
  #serverAheadMs = 0;

  constructor(private readonly endpoint: Endpoint) {}

  /** Throws for the refused points, those of one reason at a time. */
  async write(lines: Lines, link: MimirLink): Promise<void> {
    if (this.#verdicts.size > MAX_VERDICTS) this.#verdicts.clear();
    const samples = lines.prefixes.map((series, index) => ({
      series,
      text: lineAt(lines, index).toString('latin1'),
      timeMs: Number(timeAt(lines, index) / 1_000_000n),
    }));
    await this.#judge(this.#runsOf(samples), checkedOnce(link));

    const verdicts = samples.map(({ text }) => this.#verdicts.get(text));
    const reason = verdicts.find((verdict) => typeof verdict === 'string');
    const kind = reason && kindOf(reason);
    const told = [...verdicts.keys()].filter((index) => reason === undefined || kindOf(verdicts[index]) === kind);
    for (const index of told) this.#verdicts.delete(samples[index].text);
    if (reason !== undefined) throw new TransportError('never-acceptable', reason, { refused: told });
  }

  /** The samples that are still to be sent, by series and ascending. */
  #runsOf(samples: Sample[]): Sample[][] {
    const runs = new Map<LinePrefix, Sample[]>();
    for (const sample of samples.filter(({ text }) => !this.#verdicts.has(text)).sort((a, b) => a.timeMs - b.timeMs)) {
      const run = runs.get(sample.series);
      const before = run?.at(-1) ?? this.#latest.get(sample.series);
      // If the value is the same, Mimir would acknowledge the second and keep only the first.
      if (before?.timeMs === sample.timeMs && before.text !== sample.text)
        this.#verdicts.set(sample.text, SAME_MILLISECOND);
      else if (run) run.push(sample);
      else runs.set(sample.series, [sample]);
    }
    return [...runs.values()];
  }

  async #judge(runs: Sample[][], link: MimirLink): Promise<void> {
    await this.#halve(
      runs.map(([first]) => first),
      link,
    );
    const rests: Sample[][] = [];
    for (const [first, ...rest] of runs) {
      rests.push(this.#verdicts.get(first.text) === true ? rest : await this.#passRefusals(rest, link));
    }
    const horizonMs = Date.now() + this.#serverAheadMs + AHEAD_MS;
    await this.#halve(
      rests.flat().filter(({ timeMs }) => timeMs <= horizonMs),
      link,
    );
    for (const rest of rests) {
      let ahead = rest.filter(({ timeMs }) => timeMs > horizonMs);
      while (ahead.length > 0) ahead = await this.#passRefusals(ahead, link);
    }
  }

  async #halve(samples: Sample[], link: MimirLink): Promise<void> {
    const reason = samples.length > 0 ? await this.#post(samples, link) : undefined;
    if (reason === undefined) return;
    if (samples.length === 1) return void this.#verdicts.set(samples[0].text, reason);
    await this.#halve(samples.slice(0, samples.length >> 1), link);
    await this.#halve(samples.slice(samples.length >> 1), link);
  }

  /** Sends from the start of a run until something is taken, and returns what comes after that. */
  async #passRefusals(run: Sample[], link: MimirLink): Promise<Sample[]> {
    for (let at = 0; at < run.length; ) {
      const step = run.slice(at, at + Math.max(Math.floor(at * STEP_SHARE), 1));
      at += step.length;
      const reason = await this.#post(step, link);
      if (reason === undefined) return run.slice(at);
      for (const { text } of step) this.#verdicts.set(text, reason);
    }
    return [];
  }

  /** Resolves with the reason if some sample is refused. */
  async #post(samples: Sample[], link: MimirLink): Promise<string | undefined> {
    const answer = await link.post(Buffer.from(samples.map(({ text }) => text).join(''), 'latin1'));
    this.#serverAheadMs = Date.parse(answer.headers.date ?? '') - Date.now() || 0;
    const failure = failureOfAnswer(answer);
    if (failure === undefined) {
      for (const sample of samples) {
        this.#verdicts.set(sample.text, true);
        this.#latest.set(sample.series, sample);
      }
      return undefined;
    }
    const error = refusal(this.endpoint, answer);
    if (failure !== 'never-acceptable') throw error;
    await link.check();
    return answer.message ? error.message : `${error.message} ${USUAL_CAUSES}`;
  }
}

function checkedOnce(link: MimirLink): MimirLink {
  let checked: Promise<void> | undefined;
  return { post: link.post, check: () => (checked ??= link.check()) };
}

/** Mimir's words quote the sample, and so differ each time. The id in them does not. */
function kindOf(verdict: Verdict | undefined): Verdict | undefined {
  return typeof verdict === 'string' ? (/\berr-mimir-[\w-]+/.exec(verdict)?.[0] ?? verdict) : verdict;
}
