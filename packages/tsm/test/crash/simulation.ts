// Random work on a simulated disk that fails, fills up and loses power, checked against a model.
import { codeOf } from '@marquise/types/internal';
import { type DiskCall, type Mount, SimulatedClock, SimulatedDisk, seededRandom } from '@marquise/wal/testing';
import { type Change, type Keep, Model, type Point } from './model.js';
import { type OpenSubject, type Subject, TIMES_PER_WEEK } from './subject.js';

const KEYS = [0, 1, 2, 3, 4];
const LAST_TIME = 3 * TIMES_PER_WEEK - 1;
const STEPS = 70;
const INJECTED = ['EIO', 'ENOSPC', 'EKILLED'];

export class Simulation {
  readonly #random: () => number;
  readonly #clock = new SimulatedClock();
  readonly #disk: SimulatedDisk;
  readonly #model: Model;
  #mount!: Mount;
  #subject!: Subject;
  #nextValue = 0;
  /** Changes that have been asked for, and are not in the model yet. */
  #underWay: Change[] = [];
  /** Something to do after this many more calls to the disk. */
  #trap: { callsLeft: number; spring: () => void } | undefined;
  #ending: 'kill' | 'cut' | undefined;

  constructor(
    private readonly open: OpenSubject,
    private readonly keep: Keep,
    private readonly seed: number,
    ignoreSync?: (call: DiskCall) => boolean,
  ) {
    this.#random = seededRandom(seed);
    this.#model = new Model(keep);
    this.#disk = new SimulatedDisk({ seed });
    this.#disk.ignoreSync = ignoreSync;
    this.#disk.onCall = (): void => {
      const trap = this.#trap;
      if (!trap || --trap.callsLeft > 0) return;
      this.#trap = undefined;
      trap.spring();
    };
  }

  async run(): Promise<void> {
    try {
      await this.#start();
      for (let step = 0; step < STEPS; step++) await this.#step();
      await this.#drive(this.#subject.close());
      if (this.#mount.openFiles > 0) throw new Error(`${this.#mount.openFiles} files were left open`);
      this.#end('cut');
      await this.#restart();
    } catch (cause) {
      throw new Error(`Replay with MARQUISE_SEED=${this.seed}. ${cause}`, { cause });
    }
  }

  async #step(): Promise<void> {
    const trouble = this.#below(16);
    const callsLeft = 1 + this.#below(this.#pick([8, 30, 120]));
    let observer: Promise<unknown> | undefined;
    if (trouble < 3) this.#trap = { callsLeft, spring: () => this.#end(trouble < 2 ? 'cut' : 'kill') };
    if (trouble === 3 || trouble === 4) this.#disk.failCall(callsLeft);
    if (trouble === 5) this.#disk.capacityBytes = this.#disk.usedBytes + this.#below(400);
    if (trouble === 6) {
      const spring = (): void => {
        observer = this.#observe().catch((error) => error);
      };
      this.#trap = { callsLeft, spring };
    }
    const isTroubled = trouble < 6;

    await this.#act(isTroubled);
    await this.#clock.advance(this.#pick([0, 0, 0, 1500, 40_000]));
    this.#calm();
    const failure = observer && (await this.#drive(observer));
    if (failure) throw failure;

    if (!this.#ending && this.#below(25) === 0) this.#end('cut');
    if (this.#ending) await this.#restart();
    else if (this.#below(3) === 0) await this.#check(this.#subject, this.#model, this.#pick(KEYS), this.#range());
  }

  /** Starts a few calls at once. Without trouble all must succeed, however much has failed before. */
  async #act(isTroubled: boolean): Promise<void> {
    const subject = this.#subject;
    const calls = Array.from({ length: 1 + this.#below(4) }, () => this.#call(subject));
    const isClosing = this.#below(20) === 0;
    if (isClosing) calls.push({ done: subject.close() });
    const outcomes = await this.#drive(Promise.allSettled(calls.map(({ done }) => done)));
    for (const [i, outcome] of outcomes.entries()) {
      const { change } = calls[i];
      if (change) this.#model.apply(change, outcome.status === 'fulfilled');
      if (outcome.status === 'fulfilled' || (isClosing && codeOf(outcome.reason) === 'CLOSED')) continue;
      if (!isTroubled || !isInjected(outcome.reason)) throw outcome.reason;
    }
    this.#underWay = [];
    if (isClosing && !this.#ending) this.#end('kill');
  }

  #call(subject: Subject): { done: Promise<unknown>; change?: Change } {
    const start = (change: Change, done: () => Promise<void>): { done: Promise<void>; change: Change } => {
      this.#underWay.push(change);
      return { change, done: done() };
    };
    const choice = this.#below(40);
    if (choice < 6) {
      const change = { keys: KEYS.filter(() => this.#below(2) === 0), ...this.#range() };
      return start(change, () => subject.delete(change.keys, change.from, change.to));
    }
    if (choice < 8) return { done: subject.compact() };
    if (choice < 12 && subject.snapshot) return { done: subject.snapshot() };
    const { dropBefore } = subject;
    if (choice === 12 && dropBefore) {
      const time = TIMES_PER_WEEK * (1 + this.#below(2));
      return start({ keys: KEYS, from: 0, to: time - 1 }, () => dropBefore(time));
    }
    const points = choice === 13 ? this.#longRun() : Array.from({ length: 1 + this.#below(12) }, () => this.#point());
    return start({ points }, () => subject.write(points));
  }

  /** Another process opens the folder at this very moment. */
  async #observe(): Promise<void> {
    const model = this.#model.clone();
    const mount = this.#disk.mount();
    // The calls of this step that are yet to be made join the list, and the observer may see them too.
    const underWay = this.#underWay;
    const observer = await this.#open(mount, true);
    for (const change of underWay) model.applyBesideReader(change);
    for (const key of KEYS) await this.#check(observer, model, key, { from: 0, to: LAST_TIME }, false);
    await observer.close();
    if (mount.openFiles > 0) throw new Error(`A reader left ${mount.openFiles} files open`);
  }

  async #restart(): Promise<void> {
    const ending = this.#ending;
    await this.#drive(this.#subject.close().catch(() => {}));
    // Recovery itself may be cut short.
    if (this.#below(3) === 0) {
      this.#trap = { callsLeft: 1 + this.#below(40), spring: () => this.#end('cut') };
      await this.#start().catch((error) => (isInjected(error) ? undefined : Promise.reject(error)));
      this.#calm();
      this.#end('kill');
      await this.#drive(this.#subject.close().catch(() => {}));
    }
    await this.#start();
    for (const key of KEYS) {
      const found = await this.#check(this.#subject, this.#model, key, { from: 0, to: LAST_TIME });
      if (ending === 'cut') this.#model.settle(key, found);
    }
  }

  async #start(): Promise<void> {
    this.#ending = undefined;
    this.#mount = this.#disk.mount();
    this.#subject = await this.#drive(this.#open(this.#mount, false));
  }

  #open(disk: Mount, readOnly: boolean): Promise<Subject> {
    return this.open({ disk, clock: this.#clock, keep: this.keep, readOnly, variant: this.seed });
  }

  #end(how: 'kill' | 'cut'): void {
    this.#ending = how;
    if (how === 'cut') this.#disk.powerCut();
    else this.#mount.kill();
  }

  #calm(): void {
    this.#trap = undefined;
    this.#disk.clearFaults();
    this.#disk.capacityBytes = Number.POSITIVE_INFINITY;
  }

  async #check(
    subject: Subject,
    model: Model,
    key: number,
    { from, to }: { from: number; to: number },
    descending = this.#below(2) === 0,
  ): Promise<Point[]> {
    const found: Point[] = [];
    const read = async (): Promise<void> => {
      for await (const piece of subject.read(key, from, to, descending)) {
        if (piece.length === 0) throw new Error('A read gave an empty piece');
        found.push(...piece);
      }
    };
    await this.#drive(read());
    if (descending) found.reverse();
    model.check(key, found, from, to);
    return found;
  }

  /** Fires timers that are due until the promise settles. */
  async #drive<T>(promise: Promise<T>): Promise<T> {
    let isSettled = false;
    const settle = (): void => {
      isSettled = true;
    };
    promise.then(settle, settle);
    while (!isSettled) await this.#clock.advance(0);
    return promise;
  }

  /** Times crowd together, so that many points override others. */
  #point(): Point {
    return { key: this.#pick(KEYS), time: this.#time(), value: this.#nextValue++ };
  }

  #longRun(): Point[] {
    const first = this.#time();
    const length = Math.min(1200, LAST_TIME - first);
    return Array.from({ length }, (_, i) => ({ key: 0, time: first + i, value: this.#nextValue++ }));
  }

  #time(): number {
    return this.#pick([0, 0, 0, 1, 2]) * TIMES_PER_WEEK + this.#below(12);
  }

  #range(): { from: number; to: number } {
    if (this.#below(4) === 0) return { from: 0, to: LAST_TIME };
    const from = this.#time();
    return { from, to: Math.min(LAST_TIME, from + this.#below(this.#pick([4, 4, 1500]))) };
  }

  #below(bound: number): number {
    return Math.floor(this.#random() * bound);
  }

  #pick<T>(choices: readonly T[]): T {
    return choices[this.#below(choices.length)];
  }
}

function isInjected(error: unknown): boolean {
  return error instanceof Error && (INJECTED.includes(codeOf(error) ?? '') || isInjected(error.cause));
}
