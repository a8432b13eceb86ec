// Reads the format of Prometheus's `promqltest` files: `load`, `clear`, and `eval` with what it must give.
import { parse, parseDuration, parseSelector } from '../../src/index.js';

export const STALE = Symbol('stale');
const HISTOGRAM = Symbol('native histogram');

export const numberOf = (text) => Number(text.replace(/inf$/i, 'Infinity'));
const timeOf = (text) => (text.startsWith('-') ? -parseDuration(text.slice(1)) : parseDuration(text));

/** `1+2x3` is 1 3 5 7, `7x2` is 7 7 7, and `_x3` is three gaps. */
function valuesOf(word) {
  if (word === 'stale') return [STALE];
  if (word.startsWith('_')) return new Array(Number(word.slice(2) || 1)).fill(undefined);
  const series = /^(.+?)(?:(?<!e)([+-].+))?x(\d+)$/i.exec(word);
  if (!series) return [numberOf(word)];
  const values = [numberOf(series[1])];
  while (values.length <= Number(series[3])) values.push(values.at(-1) + numberOf(series[2] ?? '0'));
  return values;
}

function rowOf(line) {
  const [, name, braces, rest] = /^([a-z_:][\w:]*)?\s*(\{(?!\{)(?:"(?:\\.|[^"])*"|[^}])*\})?(.*)$/i.exec(line);
  const pairs = braces ? parseSelector(`{_="_",${braces.slice(1)}`).slice(1) : [];
  const labels = Object.fromEntries(pairs.filter(({ value }) => value).map(({ name, value }) => [name, value]));
  if (name) labels.__name__ = name;
  const words = rest.replace(/\s#.*/, '').match(/\S+/g) ?? [];
  return { labels, values: rest.includes('{{') ? [HISTOGRAM] : words.flatMap(valuesOf) };
}

function rangeOf(text) {
  const [, start, end, step] = /from\s+(\S+)\s+to\s+(\S+)\s+step\s+(\S+)/.exec(text);
  return { startMs: timeOf(start), endMs: timeOf(end), stepMs: timeOf(step) };
}

function caseOf(head, body) {
  const [, mode, when, text] = /^eval(?:_(\w+))?\s+(instant(?:\s+at\s+\S+)?|range\s+(?:\S+\s+){5}\S+)\s+(.*)$/.exec(
    head,
  );
  const wanted = { text, rows: [], expects: mode ? [{ kind: mode }] : [] };
  if (when.startsWith('range')) wanted.range = rangeOf(when);
  else wanted.timeMs = timeOf(when.split(/\s+/)[2] ?? '0');
  for (const line of body) {
    const [, kind, how, detail] = /^expect\s+(\w+)\s*(?:(msg|regex):)?\s*(.*)$/.exec(line) ?? [];
    if (kind === 'range') wanted.window = rangeOf(detail);
    else if (kind === 'string') wanted.string = parse(detail).value;
    else if (kind) wanted.expects.push({ kind, [how]: detail });
    else if (/^(?:[-+.\d]\S*|inf|nan)$/i.test(line)) wanted.scalar = numberOf(line);
    else if (!line.startsWith('expected_fail')) wanted.rows.push(rowOf(line));
  }
  return wanted;
}

/** Each `eval` of a script, with its line and the series that are loaded by then. Native histograms are left out. */
export function casesOf(script) {
  const blocks = [];
  for (const [i, line] of script
    .split('\n')
    .map((each) => each.trim())
    .entries()) {
    if (/^(?:load\w*\s|clear$|eval\w*\s)/.test(line)) blocks.push({ line: i + 1, head: line, body: [] });
    else if (line && !line.startsWith('#')) blocks.at(-1).body.push(line);
  }
  let loaded = [];
  return blocks.flatMap(({ line, head, body }) => {
    if (head.startsWith('eval')) return [{ line, loaded, ...caseOf(head, body) }];
    const rows = body.filter((row) => !row.includes('@st')).map(rowOf);
    const floats = rows.filter(({ values }) => values[0] !== HISTOGRAM);
    const stepMs = head === 'clear' ? 0 : parseDuration(head.split(/\s+/)[1]);
    loaded = head === 'clear' ? [] : [...loaded, ...floats.map((row) => ({ ...row, stepMs }))];
    return [];
  });
}
