// Decides which columns of a table are tags and which are values.
import { isKind, type Kind } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { readCalendar } from '../time/calendar.js';
import type { ColumnProfile, Content } from './column-profile.js';
import { columnsNamed } from './layout.js';
import type { Row } from './rows.js';

export type ValueRole = Kind | 'number' | 'any';
export type Role = 'time' | 'tag' | 'ignored' | ValueRole;

const VALUE_ROLES: Record<Content, ValueRole> = {
  nothing: 'any',
  numbers: 'number',
  booleans: 'bool',
  dates: 'text',
  clocks: 'text',
  text: 'text',
};
const IDENTIFIER =
  /(?:^| )(?:id|uid|pid|code|zip|zipcode|postcode|plz|serial|version)$| (?:no|nr)$|^(?:sensor|station|device|host|node|channel|port|site|store)(?: number)?$/;
const DEVICE = /^(?:(?:gpu|cpu|core|fan|disk|slot|unit|meter|probe|inverter|device) ?)?(?:index|idx|number|num)?$/;
const PROSE =
  /(?:^| )(?:notes?|comments?|remarks?|message|msg|description|details?|summary|text|value|bemerkung|kommentar)$/;
/** Such as 1.2M, whose unit is not known. It is kept as it is, but names no series. */
const QUANTITY = /^[<>~]?-?\d+[.,]\d+ ?\D{1,8}$/;
const LONGEST_TAG = 200;
/** With fewer rows than this, it says nothing that a column never repeats itself. */
const TELLING_ROWS = 50;

/** The roles that flags give, by column. */
export function chosenRoles(surveys: readonly ColumnProfile[], job: ImportJob): Map<number, Role> {
  const names = surveys.map(({ name }) => name);
  const roles = new Map<number, Role>();
  const give = (flag: string, lists: readonly string[] | undefined, role?: Role): void => {
    for (const column of columnsNamed(flag, lists, names)) {
      if (roles.has(column))
        throw new ImportError('BAD_OPTION', `The column ${describeValue(names[column])} is given two roles.`);
      roles.set(column, role ?? VALUE_ROLES[surveys[column].content]);
    }
  };
  give('--time', job.time, 'time');
  give('--tag', job.tag, 'tag');
  give('--ignore', job.ignore, 'ignored');
  for (const item of (job.value ?? []).flatMap((list) => (names.includes(list) ? list : list.split(',')))) {
    const [, name, kind] = /^(.*):(\w+)$/s.exec(item) ?? [];
    if (isKind(kind)) give('--value', [name], kind);
    else give('--value', [item]);
  }
  return roles;
}

export function isValueRole(role: Role): role is ValueRole {
  return role !== 'time' && role !== 'tag' && role !== 'ignored';
}

/** Gives a role to each column that has none. `times` has the text of each row's time. */
export function findRoles(
  surveys: readonly ColumnProfile[],
  given: ReadonlyMap<number, Role>,
  sample: { rows: readonly Row[]; times: readonly string[] },
  job: ImportJob,
): Role[] {
  const roles = surveys.map((survey) => given.get(survey.column) ?? likelyRole(survey));
  const open = surveys.filter(({ column }) => !given.has(column));
  const having = (role: Role): ColumnProfile[] => open.filter(({ column }) => roles[column] === role);
  const valueCount = (): number => roles.filter((role) => isValueRole(role) && role !== 'any').length;
  /** How many rows have the time and tags of another, if one column's role were changed. */
  const clashes = (changed?: ColumnProfile): number => {
    const keys = surveys.filter((each) => (roles[each.column] === 'tag') !== (each === changed));
    const keyOf = ({ cells }: Row, at: number): string =>
      JSON.stringify([sample.times[at], keys.map(({ column }) => cells[column])]);
    return sample.rows.length - new Set(sample.rows.map(keyOf)).size;
  };

  // A tag that is new in each row would make a series of each point, and one that is rare would tear points from theirs.
  for (const survey of having('tag')) {
    const { filled, distinct, column, content } = survey;
    const isUnique = filled.length >= TELLING_ROWS ? distinct > 0.8 * filled.length : isRowNumber(survey);
    const isRare = filled.length > 0 && filled.length * 5 < sample.rows.length;
    if ((isUnique || isRare) && clashes(survey) === clashes()) roles[column] = VALUE_ROLES[content];
  }
  if (valueCount() === 0) {
    const [richest] = having('tag')
      .sort((a, b) => a.distinct - b.distinct)
      .reverse();
    if (richest) roles[richest.column] = VALUE_ROLES[richest.content];
  }
  if (!roles.some(isValueRole)) {
    const remedy = 'Name one with --value. If the columns are wrong, give --delimiter or --header.';
    throw new ImportError('AMBIGUOUS_INPUT', `No column is left for the values. ${remedy}`);
  }
  const device = valueCount() > 1 ? having('number').find((each) => numbersDevices(each, sample.times)) : undefined;
  if (device) {
    roles[device.column] = 'tag';
    job.report.note(
      `${describeValue(device.name)} is read as a tag, since it numbers devices. If that is wrong, give --value.`,
    );
  }
  // Rows that share their time are of several series, and if no text tells them apart, a number must.
  if (valueCount() > 1 && clashes() * 4 >= sample.rows.length) {
    const key = having('number').find(
      (each) => ((each.isWhole && each.distinct * 2 <= sample.rows.length) || isNumbering(each)) && clashes(each) === 0,
    );
    if (key) {
      roles[key.column] = 'tag';
      const why = 'since it tells apart rows that have the same time';
      job.report.note(`${describeValue(key.name)} is read as a tag, ${why}. If that is wrong, give --value.`);
    }
  }
  return roles;
}

/** Whether its values are 0, 1, 2 and so on without a gap. They may start at 1, or at -1 for "all". */
function isNumbering({ filled, distinct }: ColumnProfile): boolean {
  if (!filled.every((cell) => /^(?:-1|\d{1,4})$/.test(cell))) return false;
  const numbers = [...new Set(filled)].map(Number);
  return Math.min(...numbers) <= 1 && Math.max(...numbers) - Math.min(...numbers) === distinct - 1;
}

/** Devices that are asked in turn have times a moment apart, so no two rows clash. Their numbers go round. */
function numbersDevices(survey: ColumnProfile, times: readonly string[]): boolean {
  const { cells, distinct, words } = survey;
  if (distinct * 2 > cells.length || !isNumbering(survey)) return false;
  if (distinct === 1)
    return cells[0] === '-1' ? words !== '' && DEVICE.test(words) : words === 'index' && cells[0] === '0';
  if (cells.filter((cell, at) => at >= distinct && cell !== cells[at - distinct]).length * 10 > cells.length)
    return false;
  if (words !== '' && DEVICE.test(words)) return true;
  const seconds = times.slice(0, 2 * distinct).map((text) => {
    const time = readCalendar(text);
    return time?.clock === undefined ? Number(text) : time.clock + time.nanoseconds / 1e9;
  });
  const round = seconds[distinct] - seconds[0];
  const isBurst = (from: number): boolean => {
    const span = seconds[from + distinct - 1] - seconds[from];
    return span > 0 && span < 1 && span * 10 < round;
  };
  return isBurst(0) && isBurst(distinct);
}

function likelyRole(survey: ColumnProfile): Role {
  const { content, words, filled, name, column } = survey;
  if (content === 'text') {
    const isProse = PROSE.test(words) || survey.isMostly((cell) => cell.length > LONGEST_TAG || cell.includes('\n'));
    return isProse || survey.isMostly((cell) => QUANTITY.test(cell)) ? 'text' : 'tag';
  }
  if (content === 'nothing' && words === 'tags') return 'tag';
  if (column === 0 && /^(?:column1|#|Unnamed: 0)$/.test(name) && isRowNumber(survey)) return 'ignored';
  // A long number that keeps coming back is an id, unless it is a size or a time.
  const isSerial =
    filled.length > 1 &&
    survey.distinct * 2 <= filled.length &&
    filled.every((cell) => /^\d{13,}$/.test(cell) && !cell.endsWith('000')) &&
    !/byte|size|total|free|used|mem|time/.test(words);
  const isCode = survey.isWhole && (isSerial || IDENTIFIER.test(words) || filled.some((cell) => /^0\d{4}/.test(cell)));
  return isCode || (/(?:^| )version$/.test(words) && content !== 'nothing') ? 'tag' : VALUE_ROLES[content];
}

function isRowNumber({ filled, isWhole, words }: ColumnProfile): boolean {
  const counts = filled.every((cell, at) => Number(cell) === Number(filled[0]) + at);
  return isWhole && counts && filled.length > 1 && /^(?:(?:entry |row |record )?id|column1|unnamed 0|)$/.test(words);
}
