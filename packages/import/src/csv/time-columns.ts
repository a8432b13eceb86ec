// Finds the column of a table that has the time, or the columns that have its parts.
import { describeValue } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { readCalendar } from '../time/calendar.js';
import { zoneNamed } from '../time/zones.js';
import { type ColumnProfile, wordsOf } from './column-profile.js';
import type { TimeColumns } from './layout.js';

const TIME_WORD =
  'time ?stamp|date ?time|time|date|day|period|yyyymmdd(?:hh)?|ts|epoch|unix ?time|unix|zeit(?:stempel|punkt)?|uhrzeit|datum|fecha|hora|' +
  'data|heure|horodatage|tijd|tid|czas|время|дата|时间|日期|日時|日付|時刻|날짜|시간|일시';
const TIME_NAME = new RegExp(`^(?:dt|when|(?:${TIME_WORD})(?: (?:${TIME_WORD}|utc|gmt|local|[mnu]?s|sec|seconds))*)$`);
const TIME_IN_NAME = new RegExp(`(?:^| )(?:${TIME_WORD}|at|created|start|millis)(?: |$)`);
const BEGINNING = /(?:^| )(?:start|started|begin|beginn|from|von|created|open|pickup)(?: |$)/;
const MIDNIGHT_AFTER_DATE = /(?<=\d)[ T]00?:00(?::00)?$/;
const DOTTED_CLOCK = /^[012]?\d\.[0-5]\d\.[0-5]\d$/;
const NO_TIME_OF_DAY = /duration|dauer|elapsed|sun/;
const SHORT_MONTH = /^(\p{L}{3,})[ '-]+(\d\d)$/u;
const YEAR_2100 = Date.UTC(2100, 0) / 1000;
const PARTS = {
  year: /^(?:year|yr|yy|yyyy|jahr|année|año|ano|anno)$/,
  month: /^(?:month|mon?|mm|monat|mois|mes|mese)$/,
  day: /^(?:day|dy|dd|tag|jour|d[ií]a|giorno)$/,
  hour: /^(?:hour|hr|hh|stunde|heure|hora|ora)$/,
  minute: /^(?:minute|min|m[imn]|minuto)$/,
  second: /^(?:second|sec|ss|sekunde)$/,
};

type Finding = Omit<TimeColumns, 'style'>;

export const NO_TIME: Finding = { columns: [], textOf: () => '' };

/** In a table where time runs across, the columns whose names are dates. Otherwise none. */
export function columnsOfTimes(all: readonly ColumnProfile[]): ColumnProfile[] {
  const dated = all.filter(({ name, content }) => content !== 'text' && readCalendar(name) !== undefined);
  return dated.length > 1 && !all.some(mayBeTime) && !inParts(all) ? dated : [];
}

/** A spreadsheet may have given a date a midnight of its own. */
export function dateAlone(text: string): string {
  return text.replace(MIDNIGHT_AFTER_DATE, '');
}

export function isTimeName(name: string): boolean {
  return TIME_NAME.test(wordsOf(name));
}

/** `chosen` are the columns that the user has named, and `free` those that have no other role yet. */
export function findTimeColumns(chosen: ColumnProfile[], free: ColumnProfile[], job: ImportJob): Finding {
  if (chosen.length === 1 && !PARTS.year.test(chosen[0].words)) return joined(chosen);
  if (chosen.length > 0) return inParts(chosen) ?? withClock(chosen[0], chosen, true) ?? joined(chosen);

  const candidates = free.filter(mayBeTime);
  const scores = new Map(
    candidates.map((each) => [each, candidates.length > 1 ? rank(each, free) - doubts(each, free) : 0]),
  );
  const score = (each: ColumnProfile): number => scores.get(each) ?? 0;
  const [best, rival] = candidates.sort((a, b) => score(b) - score(a));
  const parts = inParts(free);
  if (parts && !(best && (isDates(best) || best.isEpochs))) return parts;
  if (best) {
    if (rival && (score(rival) >= score(best) - 1 || rank(rival, free) > rank(best, free))) {
      const names = `${describeValue(best.name)} and not ${describeValue(rival.name)}`;
      job.report.note(`The time is taken from ${names}. If that is wrong, give --time.`);
    }
    if (best.content === 'numbers' && !TIME_IN_NAME.test(best.words) && best.name !== 'column1') {
      job.report.note(`The time is taken from ${describeValue(best.name)}. If that is wrong, give --time.`);
    }
    return withClock(best, free, false) ?? joined([best]);
  }
  if (job.defaultTime !== undefined) return NO_TIME;
  const clock = free.find(({ content }) => content === 'clocks');
  if (clock) {
    const problem = `${describeValue(clock.name)} has times of day, but there is no date to go with them.`;
    throw new ImportError('AMBIGUOUS_INPUT', `${problem} Add a column of dates, or name it as in --time day,clock.`);
  }
  const names = free.map(({ name }) => describeValue(name)).join(', ');
  throw new ImportError(
    'AMBIGUOUS_INPUT',
    `No column has dates or times that can be recognised, among ${names}. Name one with --time, or give every row ` +
      'the same time with --default-time. If the columns are wrong, give --delimiter or --header.',
  );
}

function mayBeTime(survey: ColumnProfile): boolean {
  const { content, words, column, name, filled } = survey;
  if (content === 'dates' || isShortMonths(survey)) return true;
  // A column that is called so is the time even if it is badly spelled, which its rows then report.
  if (TIME_NAME.test(words)) return content === 'numbers' || (content === 'text' && words !== 'data');
  if (words === 't' && column === 0) return content === 'numbers';
  if (content !== 'numbers' || !(survey.isEpochs || isDates(survey))) return false;
  if (TIME_IN_NAME.test(words) || words === 't') return true;
  // Whatever its name, a first column of likely times that only rise is hardly anything else.
  const rises = survey.distinct > 1 && filled.every((cell, at) => at === 0 || cell >= filled[at - 1]);
  return column === 0 && (name === 'column1' || (rises && filled[0].length > 4));
}

function isDates(survey: ColumnProfile): boolean {
  return survey.isMostly((cell) => readCalendar(cell) !== undefined);
}

/** A time of day counts most, then being a date at all, then the name. */
function rank(survey: ColumnProfile, all: readonly ColumnProfile[]): number {
  const { content, words } = survey;
  const isDate = isDates(survey);
  const isPrecise = isDate ? hasClock(survey) || clockFor(survey, all) !== undefined : survey.isEpochs;
  const byName = TIME_NAME.test(words) ? 4 : BEGINNING.test(words) ? 2 : TIME_IN_NAME.test(words) ? 1 : 0;
  // A long number may as well be the id of a meter.
  if (isPrecise && !isDate && byName === 0 && !/^(?:t|column1)$/.test(words)) return 4;
  return (isPrecise ? 11 : content === 'dates' ? 8 : isDate ? 5 : 0) + byName;
}

/** What the data says against a column: its dates are far off, or most rows would overwrite each other. */
function doubts(survey: ColumnProfile, all: readonly ColumnProfile[]): number {
  const isFarOff = survey.isMostly((cell) => {
    const { day = {} } = readCalendar(cell) ?? {};
    const days = (typeof day === 'number' ? [day] : Object.values(day)).filter((each) => each !== undefined);
    return days.length > 0 && days.every((each) => each <= 0 || each >= YEAR_2100);
  });
  const { length } = survey.cells;
  const mayBeKey = (each: ColumnProfile): boolean =>
    each.content === 'clocks' ||
    PARTS.hour.test(each.words) ||
    isCompactClock(each) ||
    (!mayBeTime(each) && (each.content === 'text' || (each.isWhole && each.distinct * 2 <= length)));
  const keys = [survey, ...all.filter(mayBeKey)];
  const kept = new Set(survey.cells.map((_, at) => keys.map(({ cells }) => cells[at]).join('\n'))).size;
  return (isFarOff ? 24 : 0) + (kept * 2 < length ? 12 : 0);
}

/** As in 0810 or 81000, under a name such as "time". */
function isCompactClock({ words, filled, isWhole }: ColumnProfile): boolean {
  if (!isWhole || !/^(?:time|hhmm(?:ss)?|hrmn|uhrzeit|zeit|heure|hora)(?: utc| local)?$/.test(words)) return false;
  const width = widthOf(filled);
  return (
    filled.some(({ length }) => length > 2) &&
    filled.every((cell) => /^(?:[01]\d|2[0-4])(?:[0-5]\d){1,2}$/.test(cell.padStart(width, '0')))
  );
}

function widthOf(clocks: readonly string[]): number {
  return clocks.some(({ length }) => length > 4) ? 6 : 4;
}

function hasClock(survey: ColumnProfile): boolean {
  return survey.isMostly((cell) => Boolean(readCalendar(cell)?.clock));
}

/** The time of day that goes with a date is beside it, or is called "time". Others may be lengths of time. */
function clockFor(date: ColumnProfile, all: readonly ColumnProfile[]): ColumnProfile | undefined {
  const isDotted = (each: ColumnProfile): boolean =>
    each !== date &&
    TIME_NAME.test(each.words) &&
    each.filled.length > 0 &&
    each.filled.every((cell) => DOTTED_CLOCK.test(cell));
  const clocks = all.filter(
    (each) =>
      (each.content === 'clocks' && !NO_TIME_OF_DAY.test(each.words)) ||
      isDotted(each) ||
      (each !== date && isCompactClock(each)),
  );
  return (
    clocks.find(({ words }) => TIME_NAME.test(words)) ??
    clocks.find(({ column }) => column === date.column + 1) ??
    clocks.find(({ column }) => column === date.column - 1)
  );
}

/** A date with the columns of its time of day and its zone, if it has any. */
function withClock(date: ColumnProfile, all: readonly ColumnProfile[], isChosen: boolean): Finding | undefined {
  if (!date.isMostly((cell) => readCalendar(cell) !== undefined && readCalendar(cell)?.zone === undefined)) {
    return undefined;
  }
  const zones = all.filter((each) => /^(?:time ?zone|tz|utc offset)$/.test(each.words) && each.isMostly(isZone));
  if (hasClock(date)) return joined([date, ...zones]);
  const clock = clockFor(date, all);
  if (clock) {
    const width = isCompactClock(clock) ? widthOf(clock.filled) : 0;
    const spelled = (cell: string): string => (width ? cell.padStart(width, '0').replace(/\d\d(?=\d)/g, '$&:') : cell);
    // With dashes, a date of digits alone can be followed by any spelling of a clock.
    const dashed = (cell: string): string => dateAlone(cell).replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
    const textOf = (cells: readonly string[]): string =>
      [dashed(cells[date.column]), spelled(cells[clock.column]), ...zones.map(({ column }) => cells[column])].join(' ');
    const isBlank = (cells: readonly string[]): boolean => !cells[date.column] || !cells[clock.column];
    return { ...joined([date, clock, ...zones]), textOf: (cells) => (isBlank(cells) ? '' : textOf(cells)) };
  }
  const hours = leadingParts(all, ['hour', 'minute', 'second']);
  if (hours.length === 0 || (isChosen && hours.length + 1 < all.length)) return undefined;
  const columns = [date.column, ...hours];
  return { columns, textOf: (cells) => `${cells[date.column]} ${clockOf(hours.map((column) => cells[column]))}` };
}

/** From columns such as year, month, day and hour. */
function inParts(all: readonly ColumnProfile[]): Finding | undefined {
  const columns = leadingParts(all, ['year', 'month', 'day', 'hour', 'minute', 'second']);
  if (columns.length === 0) return undefined;
  const clock = columns.length === 3 ? all.find(({ content }) => content === 'clocks') : undefined;
  const textOf = (cells: readonly string[]): string => {
    const [year, month = '1', day = '1', ...rest] = columns.map((column) => cells[column]);
    return `${year}-${month}-${day} ${clock ? cells[clock.column] : rest.length > 0 ? clockOf(rest) : ''}`.trim();
  };
  return { columns: clock ? [...columns, clock.column] : columns, textOf };
}

/** The columns of as many of the parts as there are without a gap. */
function leadingParts(all: readonly ColumnProfile[], parts: (keyof typeof PARTS)[]): number[] {
  const columns: number[] = [];
  for (const part of parts) {
    const found = all.find(
      ({ words, column, isWhole }) =>
        PARTS[part].test(words) && (isWhole || part === 'month') && !columns.includes(column),
    );
    if (!found) break;
    columns.push(found.column);
  }
  return columns;
}

function clockOf([hour, minute = '0', second = '0']: string[]): string {
  return `${hour}:${minute.padStart(2, '0')}:${second.padStart(2, '0')}`;
}

function isShortMonths(survey: ColumnProfile): boolean {
  return PARTS.month.test(survey.words) && survey.isMostly((cell) => SHORT_MONTH.test(cell));
}

function isZone(cell: string): boolean {
  return zoneNamed(cell) !== undefined;
}

function joined(surveys: readonly ColumnProfile[]): Finding {
  const columns = surveys.map(({ column }) => column);
  // "Jan-24" could be a day, but not in a column of months.
  if (columns.length === 1 && isShortMonths(surveys[0])) {
    return { columns, textOf: (cells) => cells[columns[0]].replace(SHORT_MONTH, '1 $1 $2') };
  }
  if (columns.length === 1) return { columns, textOf: (cells) => cells[columns[0]] };
  return {
    columns,
    textOf: (cells) =>
      columns
        .map((column) => cells[column])
        .join(' ')
        .trim(),
  };
}
