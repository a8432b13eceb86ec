// A column whose kind depends on the row's series, as in a home's history: one sensor says 20.5, and another "on".
import { isMissing, readBoolean } from './cells.js';
import type { ColumnProfile } from './column-profile.js';
import { readNumeral } from './numbers.js';

type CellKind = 'number' | 'bool' | 'text';

/** The kind of the cell in a row. */
export type KindOfRow = (cells: readonly string[]) => CellKind;

/** Undefined if the column is of one kind throughout. */
export function mixedKinds(survey: ColumnProfile, all: readonly ColumnProfile[]): KindOfRow | undefined {
  if (survey.content === 'dates' || survey.content === 'clocks') return undefined;
  const isState = /^(?:state|value|reading)$/.test(survey.words);
  if (!isState && (survey.numberCount === 0 || survey.numberCount === survey.filled.length)) return undefined;
  for (const key of all.filter((each) => each !== survey && each.content === 'text')) {
    const series = new Map<string, string[]>();
    for (const [at, cell] of survey.cells.entries()) {
      if (!isMissing(cell)) (series.get(key.cells[at]) ?? series.set(key.cells[at], []).get(key.cells[at]))?.push(cell);
    }
    const kinds = new Map([...series].map(([name, cells]) => [name, kindOf(cells)]));
    const hasWords = [...series.values()].some((cells) => cells.length > 1 && !cells.some(readNumeral));
    // Entities come one after the other, so the first rows may show only one of them.
    const listsEntities = isState && /^entity\b/.test(key.words);
    if (listsEntities || (hasWords && [...kinds.values()].includes('number') && (isState || isClean(series)))) {
      return (cells) => kinds.get(cells[key.column]) ?? kindOf([cells[survey.column]]);
    }
  }
  return undefined;
}

/** Codes such as 12 and 12A may also go by series, but they do not change within one. */
function isClean(series: ReadonlyMap<string, string[]>): boolean {
  const numeric = [...series.values()].filter((cells) => cells.some(readNumeral));
  return numeric.every((cells) => cells.every(readNumeral)) && numeric.some((cells) => new Set(cells).size > 1);
}

function kindOf(cells: readonly string[]): CellKind {
  if (cells.filter(readNumeral).length * 2 >= cells.length) return 'number';
  return cells.every((cell) => readBoolean(cell) !== undefined) ? 'bool' : 'text';
}
