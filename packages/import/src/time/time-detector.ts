import { describeValue } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { DATE_ORDERS, type DateOrder } from '../options.js';
import { type ParsedDate, readCalendar } from './calendar.js';
import { likelyUnit, readCount, UNIT_NAMES, windowsUnit } from './epoch.js';
import { RangeSigns } from './range-signs.js';
import { spacedOut, type TimeStyle } from './time-reader.js';
import { zoneNamed } from './zones.js';

/** 1970 to 2100, as a spreadsheet counts. */
const LIKELY_SERIALS = { from: 25_569, to: 73_051 };
const ZONE_IN_NAME = /(?<![a-z])(?:(?:UTC|GMT)(?:\s*[+-]\d\d?(?::?\d\d)?)?|[A-Z][a-z]+\/\w+|[A-Z]{3,4})(?![a-z])|utc/g;
/** Windows' Performance Monitor gives the minutes that its clock is behind UTC, and always has the month first. */
const PERFMON = /^\(PDH-[CT]SV .*\((-?\d+)\)$/;
/** As counts, ten such digits would be after 2033 and twelve before 1983. */
const SHORT_COMPACT = /^(?:[23]\d{9}|[0-3]\d{11}|\d{6}[T _:-]\d{4}(?:\d\d)?)$/;
const DAY_SECONDS = 86_400;
const DATE_NAME = /dat[eau]|fecha|day|stamp|stempel/i;

interface Example {
  readonly text: string;
  readonly line: number;
}

/** Learns how a column spells its times, from all the cells that it is shown. */
export class TimeDetector {
  readonly #counts = {
    cells: 0,
    dates: 0,
    numbers: 0,
    epochs: 0,
    serials: 0,
    compact: 0,
    rises: 0,
    windows: 0,
    shortCompact: 0,
  };
  /** How often the date changes, and how often that is by a year unless the year is first. */
  readonly #steps = { all: 0, leaps: 0 };
  readonly #ranges = new RangeSigns();
  #lastDay: Partial<Record<DateOrder, number>> | undefined;
  #mayBeYearFirst = true;
  #yearless: Example | undefined;
  /** How many of the dates are real in each order. */
  readonly #fits = { dmy: 0, mdy: 0, ymd: 0 };
  readonly #only: Partial<Record<DateOrder, Example & { count: number }>> = {};
  #first: Example | undefined;
  #twofold: Example | undefined;
  #strangeZone: (Example & { count: number }) | undefined;
  #custom: DateOrder | undefined;
  #lastWall: number | undefined;

  constructor(
    private readonly name: string,
    private readonly job: ImportJob,
    /** A date that the input gives above its table, in seconds since 1970. */
    private readonly dateAbove?: number,
  ) {}

  /** False while more cells could settle the order of day and month. */
  get isSettled(): boolean {
    const awaitsNextDay = this.#lastDay !== undefined && this.#mayBeYearFirst && this.#steps.all === 0;
    return this.job.dateOrder !== undefined || (this.#orders().length <= 1 && !awaitsNextDay);
  }

  add(text: string, line: number): void {
    if (text === '' || text === this.#twofold?.text) return;
    const counts = this.#counts;
    const calendar = readCalendar(text);
    this.#first ??= { text, line };
    counts.cells++;
    this.#ranges.add(text);
    if (!calendar && SHORT_COMPACT.test(text) && readCalendar(spacedOut(text))) counts.shortCompact++;
    if (calendar?.lacksYear) this.#yearless ??= { text, line };
    const count = readCount(text);
    if (count) {
      const number = Number(count[0].replace(',', '.'));
      counts.numbers++;
      if (calendar) counts.compact++;
      if (likelyUnit(number)) counts.epochs++;
      if (windowsUnit(number)) counts.windows++;
      if (number >= LIKELY_SERIALS.from && number < LIKELY_SERIALS.to) counts.serials++;
    } else if (calendar) counts.dates++;
    if (!calendar) return;
    const { day, clock = 0, custom, zone } = calendar;
    if (zone !== undefined && !zoneNamed(zone)) {
      this.#strangeZone ??= { text, line, count: 0 };
      this.#strangeZone.count++;
    }
    if (this.#lastWall !== undefined && Math.abs(clock - this.#lastWall) < 43_200) {
      counts.rises += Math.sign(clock - this.#lastWall);
    }
    this.#lastWall = clock;
    if (typeof day === 'number') return;
    this.#custom = PERFMON.test(this.name.normalize('NFKC')) ? 'mdy' : custom;
    this.#weighStep(day);
    // With slashes or dots, a short year is last unless nothing else fits.
    const usual = DATE_ORDERS.filter((order) => day[order] !== undefined && (order !== 'ymd' || /^\d+-/.test(text)));
    const orders: DateOrder[] = usual.length > 0 ? usual : ['ymd'];
    for (const order of orders) this.#fits[order]++;
    if (orders.length === 1) this.#only[orders[0]] = { text, line, count: (this.#only[orders[0]]?.count ?? 0) + 1 };
    if (new Set(orders.map((order) => day[order])).size > 1) this.#twofold ??= { text, line };
  }

  /** Throws if the cells can be read in two ways. */
  conclude(): { style: TimeStyle; description: string } {
    const { cells, numbers, dates, compact, rises, shortCompact } = this.#counts;
    const isShortCompact = !this.job.timeUnit && shortCompact > 0.9 * cells;
    if (isShortCompact && !this.job.dateOrder) {
      const problem =
        'seems to be a date with a short year. Give --date-order ymd, dmy or mdy, or --time-unit if it is a count.';
      throw this.#ambiguous(this.#first, problem);
    }
    if (this.#first && numbers + dates === 0 && !isShortCompact) {
      throw this.#ambiguous(
        this.#first,
        'is not a date or time. Write it as 2026-09-21 14:13:20, or give another --time.',
      );
    }
    const timezone = zoneInName(this.name);
    const zone = this.job.timezone ?? timezone ?? 'UTC';
    const { isRanges } = this.#ranges;
    const style = { timezone, isNewestFirst: rises < 0, isRanges, isShortCompact };
    if (numbers > dates && !isShortCompact) {
      if (!this.job.timeUnit && compact > 0.9 * numbers) {
        return { style: { ...style, isCompact: true }, description: `year, month and day, in ${zone}` };
      }
      const timeUnit = this.job.timeUnit ?? this.#unit();
      const unit = timeUnit ?? likelyUnit(Number.parseFloat(this.#first?.text ?? ''));
      return { style: { ...style, timeUnit }, description: unit ? UNIT_NAMES[unit] : 'Unix time' };
    }
    if (!isRanges && this.#strangeZone && this.#strangeZone.count * 10 > dates && !(this.job.timezone ?? timezone)) {
      const problem = 'names a zone that may mean several or none. Give --timezone, as in Asia/Kolkata.';
      throw this.#ambiguous(this.#strangeZone, problem);
    }
    const near = this.#nearDateAbove();
    const dateOrder = this.job.dateOrder ?? near?.order ?? this.#order();
    const year = this.#year(dateOrder);
    const description = `${dateOrder ? `order ${dateOrder}, ` : ''}in ${zone} unless it names a zone`;
    return { style: { ...style, dateOrder, year }, description };
  }

  #weighStep(day: Partial<Record<DateOrder, number>>): void {
    const last = this.#lastDay;
    this.#lastDay = day;
    if (day.ymd === undefined) this.#mayBeYearFirst = false;
    if (!last || !this.#mayBeYearFirst || day.ymd === last.ymd) return;
    const days = (order: DateOrder): number => Math.abs(Number(day[order]) - Number(last[order])) / DAY_SECONDS;
    this.#steps.all++;
    if (days('ymd') < 32 && !(days('dmy') < 300 || days('mdy') < 300)) this.#steps.leaps++;
  }

  /** The readings of the first time that has no year, the nearest to the date above the table first. */
  #guesses(): { year: number; order?: DateOrder; days: number }[] {
    const { dateAbove } = this;
    if (!this.#yearless || dateAbove === undefined) return [];
    const { text } = this.#yearless;
    const middle = new Date(dateAbove * 1000).getUTCFullYear();
    const readings = (day: ParsedDate['day'] = {}): [DateOrder | undefined, number | undefined][] =>
      typeof day === 'number' ? [[undefined, day]] : DATE_ORDERS.map((order) => [order, day[order]]);
    return [middle - 1, middle, middle + 1]
      .flatMap((year) =>
        readings(readCalendar(text, year)?.day).flatMap(([order, day]) =>
          // What a file says was recorded by the time that it was written, or starts about then.
          day === undefined || day > dateAbove + 31 * DAY_SECONDS
            ? []
            : { year, order, days: Math.abs(day - dateAbove) / DAY_SECONDS },
        ),
      )
      .sort((a, b) => a.days - b.days);
  }

  #nearDateAbove(): { order?: DateOrder } | undefined {
    const [best, other] = this.#guesses().filter(({ days }) => days <= 1);
    return this.#orders().length > 1 && !other ? best : undefined;
  }

  #year(dateOrder: DateOrder | undefined): number | undefined {
    if (!this.#yearless || this.job.year !== undefined) return this.job.year;
    const year = this.#guesses().find(({ order }) => !order || !dateOrder || order === dateOrder)?.year;
    if (year === undefined)
      throw this.#ambiguous(this.#yearless, 'has no year. Give that of the first row with --year.');
    this.job.report.note(
      `The times have no year. By the date above the table, they start in ${year}. If not, give --year.`,
    );
    return year;
  }

  #unit(): 'excel' | undefined {
    const { numbers, epochs, serials, windows } = this.#counts;
    if (windows * 2 > numbers) {
      const unit = windowsUnit(Number.parseFloat(this.#first?.text ?? '')) ?? 'filetime';
      const remedy = `Give --time-unit ${unit}, or ns if it is Unix time in nanoseconds.`;
      throw this.#ambiguous(this.#first, `looks like ${UNIT_NAMES[unit]}. ${remedy}`);
    }
    if (epochs * 2 >= numbers) return undefined;
    if (serials * 2 <= numbers || !DATE_NAME.test(this.name)) {
      throw this.#ambiguous(
        this.#first,
        "is a number whose unit is not clear. Give --time-unit s, ms, us or ns for Unix time, or excel for a spreadsheet's days. If the time is in another column, give --time.",
      );
    }
    this.job.report.note(`"${this.name}" is read as ${UNIT_NAMES.excel}. If that is wrong, give --time-unit.`);
    return 'excel';
  }

  #orders(): DateOrder[] {
    const most = Math.max(...Object.values(this.#fits));
    const best = DATE_ORDERS.filter((order) => most > 0 && this.#fits[order] === most);
    return this.#custom && best.includes(this.#custom) ? [this.#custom] : best;
  }

  #order(): DateOrder | undefined {
    const { dmy, mdy } = this.#only;
    if (this.#mayBeYearFirst && this.#steps.leaps * 2 > this.#steps.all && this.#orders().join() !== 'ymd') {
      const problem =
        'may have the year first, since otherwise the dates jump by years. Give --date-order ymd, dmy or mdy.';
      throw this.#ambiguous(this.#first, problem);
    }
    // A rare slip is a bad row. More than that is a mixture, in which no date can be trusted.
    if (dmy && mdy && Math.min(dmy.count, mdy.count) * 10 > Math.max(dmy.count, mdy.count)) {
      const other = `${describeValue(mdy.text)} on line ${mdy.line}`;
      throw this.#ambiguous(dmy, `has the day first, but ${other} has the month first. Fix one, or give --date-order.`);
    }
    const orders = this.#orders();
    if (orders.length <= 1) return orders[0];
    if (!this.#twofold) return undefined;
    const flags = orders.map((order) => `--date-order ${order}`).join(' or ');
    throw this.#ambiguous(
      this.#twofold,
      `is ambiguous, and no other date shows the order of day, month and year. Give ${flags}.`,
    );
  }

  #ambiguous(example: Example | undefined, problem: string): ImportError {
    const place = `Line ${example?.line}, column "${this.name}"`;
    return new ImportError('AMBIGUOUS_INPUT', `${place}: ${describeValue(example?.text)} ${problem}`);
  }
}

function zoneInName(name: string): string | undefined {
  const behind = PERFMON.exec(name.normalize('NFKC'))?.[1];
  if (behind === undefined) return name.replace('CET/CEST', 'Europe/Berlin').match(ZONE_IN_NAME)?.find(zoneNamed);
  const minutes = Math.abs(Number(behind));
  return `${Number(behind) > 0 ? '-' : '+'}${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
}
