// Which points of a batch a server refused. Left to itself the client halves a batch until each bad point is alone,
// at two requests a point, so it pays to read the answer. But no point is named on a guess.
//
// Sending lines again is harmless here: a line overwrites itself. It can bring back an older value for a time that the
// batch gives twice, but whatever is not refused is then sent once more, in order.
import { type Answer, droppedCount, failureOfAnswer } from './answer.js';
import { type Lines, lineAt, timeAt } from './lines/encoder.js';
import type { LinePrefix } from './lines/prefixes.js';

interface Culprits {
  readonly indexes: number[];
  /** The answer that speaks of them. */
  readonly answer: Answer;
}

/** Posts the points at these indexes, which ascend. */
type Resend = (indexes: number[]) => Promise<Answer>;

const SERIES_LIMIT = /max-series-per-database|max-values-per-tag|limit is called (seriesPerOrigin|tag)/;
/** A search then names what it has found so far, so that it does not outlast the client's patience. */
const SEARCH_MS = 500;
const CONFLICT = /input field "(.*)" on measurement "(.*)" is type (\w+)/;
/** InfluxDB 3 does not say which table. */
const COLUMN_CONFLICT = /invalid column type for column '(.*)', expected \S+, got iox::column_type::field::(\w+)/;
const MAX_TABLES_TRIED = 8;
const KINDS_OF_TYPE: Record<string, string[]> = {
  float: ['float'],
  integer: ['int', 'uint', 'counter'],
  unsigned: ['uint'],
  uinteger: ['uint'],
  boolean: ['bool'],
  string: ['text', 'binary'],
};
/** A field has one type within a shard, and a shard is at least this long. */
const HOUR_NS = 3_600_000_000_000n;

/** `resend` posts some of the lines. The result is `undefined` if it cannot be told. */
export async function findCulprits(
  lines: Lines,
  answer: Answer,
  resend: (body: Uint8Array) => Promise<Answer>,
): Promise<Culprits | undefined> {
  const all = Array.from(lines.prefixes.keys());
  const dropped = droppedCount(answer.message);
  if (all.length === 1 || dropped === all.length) return { indexes: all, answer };

  const resendSome: Resend = (indexes) => resend(Buffer.concat(indexes.map((index) => lineAt(lines, index))));
  if (SERIES_LIMIT.test(answer.message)) return searchBySeries(lines.prefixes, resendSome);

  const refusalOf = async (indexes: number[]): Promise<Answer | undefined> => {
    const again = await resendSome(indexes);
    return failureOfAnswer(again) === 'never-acceptable' ? again : undefined;
  };
  const listed = [...numberedIn(answer, lines), ...quotedIn(answer, lines)];
  // A column has one type for all time, so one line stands for its table. InfluxDB 3 may list only the first, or none.
  for (const table of conflictingByTable(answer, lines, all).slice(0, MAX_TABLES_TRIED)) {
    const isAtFault =
      listed.length > 0 ? table.includes(listed[0]) : (await refusalOf([table[0]]))?.message === answer.message;
    if (isAtFault) return { indexes: table, answer };
  }
  if (listed.length > 0) return { indexes: listed, answer };

  if (dropped !== undefined) {
    const isTooOld = /(beyond|outside) retention policy/.test(answer.message);
    const suspects = isTooOld ? byTime(lines, all).slice(0, dropped) : conflicting(answer, lines, all);
    if (suspects.length === 0 || suspects.length === all.length) return undefined;
    const alone = await refusalOf(suspects.sort((a, b) => a - b));
    return alone && droppedCount(alone.message) === suspects.length ? { indexes: suspects, answer: alone } : undefined;
  }

  // With no count to go by, the earliest and the latest stand for those between them.
  const suspects = conflicting(answer, lines, all);
  if (suspects.length === 0) return undefined;
  const sorted = byTime(lines, suspects);
  const [earliest, latest] = [sorted[0], sorted[sorted.length - 1]];
  if (timeAt(lines, latest) - timeAt(lines, earliest) > HOUR_NS) return undefined;
  return (await refusalOf([earliest])) && (await refusalOf([latest])) ? { indexes: suspects, answer } : undefined;
}

/** A limit on series refuses all points of a series or none, and those lie scattered. So the series are halved. */
async function searchBySeries(prefixes: readonly LinePrefix[], resend: Resend): Promise<Culprits | undefined> {
  const halves = (series: number[][]): number[][][] =>
    series.length > 1 ? [series.slice(series.length >> 1), series.slice(0, series.length >> 1)] : [];
  const pending = halves(groups(prefixes.keys(), (index) => prefixes[index]));
  const found: Culprits[] = [];
  for (const deadlineMs = performance.now() + SEARCH_MS; pending.length > 0 && performance.now() < deadlineMs; ) {
    const series = pending.pop() as number[][];
    const indexes = series.flat().sort((a, b) => a - b);
    const answer = await resend(indexes);
    const failure = failureOfAnswer(answer);
    if (failure === undefined) continue;
    if (failure !== 'never-acceptable' || !SERIES_LIMIT.test(answer.message)) break;
    if (droppedCount(answer.message) === indexes.length) found.push({ indexes, answer });
    else pending.push(...halves(series));
  }
  return (
    found[0] && { indexes: found.flatMap(({ indexes }) => indexes).sort((a, b) => a - b), answer: found[0].answer }
  );
}

function groups(indexes: Iterable<number>, keyOf: (index: number) => unknown): number[][] {
  const byKey = new Map<unknown, number[]>();
  for (const index of indexes) {
    const group = byKey.get(keyOf(index));
    if (group) group.push(index);
    else byKey.set(keyOf(index), [index]);
  }
  return [...byKey.values()];
}

/** Those that have the first one's fault. InfluxDB 3 counts points: a newline in a string starts no line. */
function numberedIn({ badLines }: Answer, { prefixes }: Lines): number[] {
  const alike = badLines.filter(({ message }) => faultOf(message) === faultOf(badLines[0].message));
  const indexes = new Set(alike.map(({ number }) => number - 1));
  return [...indexes].filter((index) => index >= 0 && index < prefixes.length).sort((a, b) => a - b);
}

/** A message without the names and numbers that differ from line to line. */
function faultOf(message: string): string {
  return message.replace(/'[^']*'|"[^"]*"|\d+/g, '');
}

function quotedIn({ message }: Answer, lines: Lines): number[] {
  const quoted = new Set(Array.from(message.matchAll(/unable to parse '(.* \d+)': /g), ([, line]) => `${line}\n`));
  if (quoted.size === 0) return [];
  return [...lines.prefixes.keys()].filter((index) => quoted.has(lineAt(lines, index).toString()));
}

function conflicting({ message }: Answer, { prefixes }: Lines, indexes: number[]): number[] {
  const [, field, measurement, type] = CONFLICT.exec(message) ?? [];
  return indexes.filter((index) => prefixes[index].measurement === measurement && writes(prefixes[index], field, type));
}

function conflictingByTable({ message }: Answer, { prefixes }: Lines, indexes: number[]): number[][] {
  const [, field, type] = COLUMN_CONFLICT.exec(message) ?? [];
  const suspects = indexes.filter((index) => writes(prefixes[index], field, type));
  return groups(suspects, (index) => prefixes[index].measurement);
}

function writes(prefix: LinePrefix, field: string, type: string): boolean {
  return prefix.field === field && Object.hasOwn(KINDS_OF_TYPE, type) && KINDS_OF_TYPE[type].includes(prefix.kind);
}

function byTime(lines: Lines, indexes: number[]): number[] {
  const timed = indexes.map((index) => ({ index, time: timeAt(lines, index) }));
  return timed.sort((a, b) => Number(a.time - b.time)).map(({ index }) => index);
}
