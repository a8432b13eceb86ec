// What the client relies on. A transport may refuse a point that is out of the ordinary, but never lose or alter one.
import { deepEqual, equal, ok } from 'node:assert/strict';
import {
  Batch,
  KINDS,
  type Kind,
  makeOrigin,
  matchesTags,
  type PayloadColumn,
  type Point,
  SimplePoint,
  Source,
  type Tags,
  TimeStamp,
} from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { AWKWARD_TAGS, EXTREME_TIMES, EXTREME_VALUES, ORDINARY_VALUES } from './samples.js';
import type { TransportSubject } from './subject.js';
import { isFinal, ORIGIN, Trial } from './trial.js';

export interface ConformanceCheck {
  readonly name: string;
  /** Rejects with an `AssertionError` that says what the transport did wrong. */
  readonly run: () => Promise<void>;
}

interface Rule {
  readonly name: string;
  readonly appliesTo?: (subject: TransportSubject) => boolean;
  readonly check: (trial: Trial) => Promise<void>;
}

/** How long a send is left to wait for a destination that is away. */
const OUTAGE_MS = 250;

/** The checks that apply to a subject. Give each to your test runner, and run them one after another. */
export function conformanceChecks(subject: TransportSubject): ConformanceCheck[] {
  return RULES.filter(({ appliesTo }) => appliesTo?.(subject) ?? true).map(({ name, check }) => ({
    name,
    async run() {
      const trial = new Trial(subject);
      try {
        await check(trial);
      } catch (error) {
        // The first fault is the one to report.
        await trial.close().catch(() => {});
        throw error;
      }
      await trial.close();
    },
  }));
}

const RULES: readonly Rule[] = [
  {
    name: 'the destination is stable and holds no secret',
    async check(trial) {
      const { destination } = await trial.transport();
      ok(typeof destination === 'string' && destination !== '', 'The destination must be a string that is not empty.');
      trial.expectNoSecret('The destination', destination);
      await trial.close();
      await trial.deliverAll(trial.points([{ value: 1 }]));
      const { destination: next } = await trial.transport();
      ok(next === destination, `The destination went from ${destination} to ${next}, which would strand the spool.`);
    },
  },
  {
    name: 'a batch has arrived once send resolves',
    async check(trial) {
      const transport = await trial.transport();
      await trial.within('connect', (signal) => transport.connect?.(signal));
      const points = trial.points([{ value: 41 }, { value: 41.5 }, { value: -42 }]);
      for (const point of points) await trial.deliverAll([point]);
      await trial.expectStored(points);
    },
  },
  {
    name: 'one series holds points of every kind',
    async check(trial) {
      const series: Tags[] = [{ metric: 'kinds' }, { metric: 'kinds', field: 'mixed' }];
      const points = trial.points(series.flatMap((tags) => ORDINARY_VALUES.map((part) => ({ ...part, tags }))));
      const taken = await trial.deliver(points);
      trial.expectTaken(
        points.filter(({ kind }) => takes(trial.subject, kind)),
        taken,
      );
      await trial.expectStored(taken);
    },
  },
  {
    name: 'extreme values arrive exactly or are refused, and harm no other point',
    check: (trial) => amongOrdinaryPoints(trial, EXTREME_VALUES),
  },
  {
    name: 'extreme times arrive exactly or are refused, and harm no other point',
    check: (trial) =>
      amongOrdinaryPoints(
        trial,
        [...EXTREME_TIMES, trial.time(0) + 1n, trial.time(0) + 2n].map((time, value) => ({ time, value })),
      ),
  },
  {
    name: 'awkward tags arrive exactly or are refused, and harm no other point',
    check: (trial) =>
      amongOrdinaryPoints(
        trial,
        AWKWARD_TAGS.map((tags, value) => ({ tags, value, time: trial.time(0) })),
      ),
  },
  {
    name: 'a full batch of many series arrives',
    async check(trial) {
      const points = trial.points(
        Array.from({ length: 11_000 }, (_, index) => ({
          tags: { metric: 'many', host: `host-${index % 110}` },
          time: trial.time(Math.floor(index / 110)),
          value: index / 4,
        })),
      );
      await trial.deliverAll(points);
      await trial.expectStored(points);
    },
  },
  {
    name: 'a batch can be sent again, also by a later transport',
    async check(trial) {
      const points = trial.points([{ value: 1 }, { value: 2 }, { value: 3 }]);
      await trial.deliverAll(points.slice(0, 2));
      await trial.deliverAll(points.slice(0, 2));
      await trial.close();
      await trial.deliverAll(points.slice(1));
      await trial.expectStored(points);
    },
  },
  {
    name: 'of two points for one series and time, the later stays',
    appliesTo: ({ keepsRepeats }) => !keepsRepeats,
    async check(trial) {
      const points = trial.points([0, 0, 1, 1].map((second, value) => ({ time: trial.time(second), value })));
      await trial.deliverAll(points.slice(0, 3));
      await trial.deliverAll(points.slice(3));
      await trial.expectStored([points[1], points[3]]);
    },
  },
  {
    name: 'increments of two writers at one time both count',
    appliesTo: (subject) => takes(subject, 'counter'),
    async check(trial) {
      for (const [writer, payload] of Object.entries({ one: 2n, other: 3n })) {
        const source = Source.of({ metric: 'logins', ...trial.match }, 'counter', writer);
        const body = SimplePoint.toWire({ address: source.address, time: TimeStamp.of(trial.time(0)), payload });
        await trial.deliverWhole(new Batch(ORIGIN, body, [source]));
      }
      await trial.expectReceived(ORIGIN, (points) => {
        const sum = points.reduce((sum, { value }) => sum + Number(value), 0);
        return sum === 5 ? '' : `Counts of 2 and 3 add up to ${sum}. Keep the _writer of each source's dict.`;
      });
    },
  },
  {
    name: 'origins stay apart',
    appliesTo: ({ ignoresOrigin }) => !ignoresOrigin,
    async check(trial) {
      const other = makeOrigin('CONFORM2');
      const [ours, theirs] = trial.points([{ value: 1 }, { value: 2 }]);
      await trial.deliverAll([ours]);
      await trial.deliverAll([theirs], other);
      await trial.expectStored([ours]);
      await trial.expectStored([theirs], other);
    },
  },
  {
    name: 'an aborted send claims nothing that is not so, and the next one works',
    async check(trial) {
      const points = trial.points([{ value: 1 }, { value: 2 }, { value: 3 }]);
      for (const [index, signal] of [() => AbortSignal.abort(), () => AbortSignal.timeout(0)].entries()) {
        const failed = await trial.attempt(Batch.of(ORIGIN, [points[index]]), signal());
        if (!failed) continue;
        expectKept(failed.error, 'An aborted send');
        await trial.deliverAll([points[index]]);
      }
      await trial.deliverAll([points[2]]);
      await trial.expectStored(points);
    },
  },
  {
    name: 'an outage costs no point, and the same transport goes on afterwards',
    appliesTo: ({ outage }) => outage !== undefined,
    async check(trial) {
      const [before, during] = trial.points([{ value: 1 }, { tags: { metric: 'outage' }, value: 2 }]);
      await trial.deliverAll([before]);
      await trial.subject.outage?.begin();
      try {
        const failed = await trial.attempt(Batch.of(ORIGIN, [during]), AbortSignal.timeout(OUTAGE_MS));
        ok(failed, 'send resolved while the destination was away, so the client would forget the batch.');
        expectKept(failed.error, 'A send to a destination that is away');
      } finally {
        await trial.subject.outage?.end();
      }
      await trial.deliverAll([during]);
      await trial.expectStored([before, during]);
    },
  },
  {
    name: 'a reader finds sources by their tags, and gives a range in order with both its ends',
    appliesTo: ({ received }) => received === undefined,
    async check(trial) {
      const points = trial.points([3, 0, 4, 1, 2].map((second) => ({ time: trial.time(second), value: 0.5 })));
      await trial.deliverAll([...points, ...trial.points([{ tags: { metric: 'other' }, value: 1 }])]);
      await trial.expectReceived(ORIGIN, ({ length }) => (length === 6 ? '' : `It read ${length} of 6 points.`));
      await trial.withReader(ORIGIN, async (reader) => {
        const sources: Source[] = [];
        for await (const source of reader.sources(points[0].tags)) sources.push(source);
        equal(sources.length, 1, `sources gave ${sources.length} for tags that one source has.`);
        ok(matchesTags(sources[0].tags, points[0].tags), 'sources gave a source with other tags.');

        const range = { from: trial.time(1), to: trial.time(3) };
        const expected = [1, 2, 3].map((second) => trial.time(second));
        await expectTimes('points', reader.points(sources[0].address, range), expected);
        const descending = reader.pointsDescending?.(sources[0].address, range);
        if (descending) await expectTimes('pointsDescending', descending, expected.toReversed());
      });
    },
  },
];

function takes({ kinds = KINDS }: TransportSubject, kind: Kind): boolean {
  return kinds.includes(kind);
}

/** Sends each odd point followed by an ordinary one, all in one batch. */
async function amongOrdinaryPoints(trial: Trial, odd: readonly Partial<Point>[]): Promise<void> {
  const tags = { metric: 'bystander' };
  const points = trial.points(odd.flatMap((part, value) => [part, { tags, value }]));
  const taken = await trial.deliver(points);
  trial.expectTaken(
    points.filter((point) => trial.subject.refusesNothing || point.tags.metric === tags.metric),
    taken,
  );
  await trial.expectStored(taken);
}

function expectKept(error: unknown, what: string): void {
  ok(!isFinal(error), `${what} blamed the points, which the client would reject: ${messageOf(error)}`);
}

async function expectTimes(call: string, columns: AsyncIterable<PayloadColumn>, expected: bigint[]): Promise<void> {
  const times: bigint[] = [];
  for await (const column of columns) times.push(...column.times);
  deepEqual(times, expected, `${call} gave the times [${times}], not [${expected}]: in order, with both ends.`);
}
