// The table that `marquise read --format csv` writes, which says the kind and all the tags of each point.
import { CSV_HEADER, parseTagList, unguardFormula } from '@marquise/codec/internal';
import { isKind, KINDS, type Tags } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import { TimeDetector } from '../time/time-detector.js';
import type { TypedValue } from '../values.js';
import { readCell } from './cells.js';
import type { Layout } from './layout.js';
import { usualMark } from './numbers.js';
import type { Sample } from './plain-table.js';
import type { Row } from './rows.js';

/** Undefined if the table is someone else's. It may have been through a spreadsheet. */
export function ownLayout({ header, rows, delimiter }: Sample, job: ImportJob): Layout | undefined {
  const names = header?.cells.map((cell) => cell.trim()) ?? [];
  const columns = CSV_HEADER.split(',').map((name) => names.findIndex((each) => each.toLowerCase() === name));
  const [time, value, kind, tags] = columns;
  if (columns.includes(-1)) return undefined;
  const fits = ({ cells }: Row): boolean => isKind(cells[kind]);
  const added = names.filter((name, column) => name && !columns.includes(column));
  if (!(added.length === 0 ? rows.some(fits) : rows.every(fits))) return undefined;
  for (const name of added) {
    job.report.note(`The column ${describeValue(name)} is not part of an export, and is skipped.`);
  }

  const survey = new TimeDetector(names[time], job);
  for (const { cells, line } of rows) survey.add(cells[time] ?? '', line);
  const numbers = { mark: job.decimal ?? (delimiter === ',' ? 'point' : undefined), usualMark: usualMark(delimiter) };
  const read = (cells: readonly string[]): TypedValue | ParseFailure => {
    const named = cells[kind];
    if (!isKind(named))
      return new ParseFailure(`${describeValue(named)} is not a kind. The kinds are ${KINDS.join(', ')}.`, kind);
    return (
      readCell(unguardFormula(cells[value]), named, numbers) ??
      new ParseFailure(`a point of kind ${named} needs a value.`)
    );
  };
  const tagsOf = (cells: readonly string[]): Tags | ParseFailure =>
    parseTagList(unguardFormula(cells[tags])) ??
    new ParseFailure(`${describeValue(cells[tags])} is not a list of tags, such as host=a metric="b c".`, tags);

  job.report.reading('Columns', 'those of "marquise read --format csv"');
  return {
    names,
    leastCells: Math.max(...columns) + 1,
    isExact: true,
    time: { columns: [time], style: survey.conclude().style, textOf: (cells) => cells[time] },
    keyColumns: [tags],
    values: [{ column: value, read, tagsOf }],
  };
}
