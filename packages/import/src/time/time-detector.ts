import { describeValue } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { ImportJob } from '../job.js';
import { DATE_ORDERS, type DateOrder } from '../options.js';
import { readCalendar } from './calendar.js';
import { likelyUnit, readCount, UNIT_NAMES } from './epoch.js';
import type { TimeStyle } from './time-reader.js';
import { zoneNamed } from './zones.js';

/** 1970 to 2100, as a spreadsheet counts. */
const LIKELY_SERIALS = { from: 25_569, to: 73_051 };
const ZONE_IN_NAME = /(?<![a-z])(?:(?:UTC|GMT)(?:\s*[+-]\d\d?(?::?\d\d)?)?|[A-Z][a-z]+\/\w+|[A-Z]{3,4})(?![a-z])|utc/g;
const DATE_NAME = /dat[eau]|fecha|day|stamp|stempel/i;

interface Example {
  readonly text: string;
  readonly line: number;
}

/** Learns how a column spells its times, from all the cells that it is shown. */
export class TimeDetector {
  readonly #counts = { cells: 0, dates: 0, numbers: 0, epochs: 0, serials: 0, compact: 0, rises: 0 };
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
  ) {}

  /** False while more cells could settle the order of day and month. */
  get isSettled(): boolean {
    return this.job.dateOrder !== undefined || this.#orders().length <= 1;
  }

  add(text: string, line: number): void {
    if (text === '' || text === this.#twofold?.text) return;
    const counts = this.#counts;
    const calendar = readCalendar(text);
    this.#first ??= { text, line };
    counts.cells++;
    const count = readCount(text);
    if (count) {
      const number = Number(count[0].replace(',', '.'));
      counts.numbers++;
      if (calendar) counts.compact++;
      if (likelyUnit(number)) counts.epochs++;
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
    this.#custom = custom;
    // With slashes or dots, a short year is last unless nothing else fits.
    const usual = DATE_ORDERS.filter((order) => day[order] !== undefined && (order !== 'ymd' || /^\d+-/.test(text)));
    const orders: DateOrder[] = usual.length > 0 ? usual : ['ymd'];
    for (const order of orders) this.#fits[order]++;
    if (orders.length === 1) this.#only[orders[0]] = { text, line, count: (this.#only[orders[0]]?.count ?? 0) + 1 };
    if (new Set(orders.map((order) => day[order])).size > 1) this.#twofold ??= { text, line };
  }

  /** Throws if the cells can be read in two ways. */
  conclude(): { style: TimeStyle; description: string } {
    const { numbers, dates, compact, rises } = this.#counts;
    if (this.#first && numbers + dates === 0) {
      throw this.#ambiguous(
        this.#first,
        'is not a date or time. Write it as 2026-09-21 14:13:20, or give another --time.',
      );
    }
    const timezone = this.name.replace('CET/CEST', 'Europe/Berlin').match(ZONE_IN_NAME)?.find(zoneNamed);
    const zone = this.job.timezone ?? timezone ?? 'UTC';
    const style = { timezone, isNewestFirst: rises < 0 };
    if (numbers > dates) {
      if (!this.job.timeUnit && compact > 0.9 * numbers) {
        return { style: { ...style, isCompact: true }, description: `year, month and day, in ${zone}` };
      }
      const timeUnit = this.job.timeUnit ?? this.#unit();
      const unit = timeUnit ?? likelyUnit(Number.parseFloat(this.#first?.text ?? ''));
      return { style: { ...style, timeUnit }, description: unit ? UNIT_NAMES[unit] : 'a count since 1970' };
    }
    if (this.#strangeZone && this.#strangeZone.count * 10 > dates && !(this.job.timezone ?? timezone)) {
      const problem = 'names a zone that may mean several or none. Give --timezone, as in Asia/Kolkata.';
      throw this.#ambiguous(this.#strangeZone, problem);
    }
    const dateOrder = this.job.dateOrder ?? this.#order();
    const description = `${dateOrder ? `order ${dateOrder}, ` : ''}in ${zone} unless it names a zone`;
    return { style: { ...style, dateOrder }, description };
  }

  #unit(): 'excel' | undefined {
    const { numbers, epochs, serials } = this.#counts;
    if (epochs * 2 >= numbers) return undefined;
    if (serials * 2 <= numbers || !DATE_NAME.test(this.name)) {
      throw this.#ambiguous(
        this.#first,
        "is a number whose unit is not plain. Give --time-unit s, ms, us or ns for a count since 1970, or excel for a spreadsheet's days. If the time is in another column, give --time.",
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
    // A rare slip is a bad row. More than that is a mixture, in which no date can be trusted.
    if (dmy && mdy && Math.min(dmy.count, mdy.count) * 10 > Math.max(dmy.count, mdy.count)) {
      const other = `${describeValue(mdy.text)} on line ${mdy.line}`;
      throw this.#ambiguous(
        dmy,
        `has the day first, but ${other} has the month first. Mend one, or give --date-order.`,
      );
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
