// One seeded history of real clients and a real vault, over simulated disks, a simulated clock and a faulty network.
//
// Even seeds put the vault on a machine of its own. Odd seeds use a `file:` vault on the clients' machine, which
// whichever client comes first owns. Any process may be killed, and either machine may lose power, between two steps
// or in the middle of a disk call. Disk calls fail, disks fill up, and the wall clock steps. In some histories
// spool folders are removed, and files in them are cut or have a bit flipped.
import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import { dirname } from 'node:path';
import { listSpools, Marquise, readRejected } from '@marquise/client';
import { Batch, type Kind, makeOrigin, type Point, payloadToValue, type Transport } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { FileTransport, Vault } from '@marquise/vault';
import { readFile } from '@marquise/wal/log';
import { type DiskCall, type Mount, SimulatedClock, SimulatedDisk, seededRandom } from '@marquise/wal/testing';
import { faultyTransport, type Network } from './faulty-transport.js';
import { BrokenPromise, idOf, isBad, Promises, type Told } from './promises.js';
import { damageFile, removeFolder } from './sabotage.js';

const ORIGIN = makeOrigin('SIM');
const VAULT = '/data/vault';
const SPOOL = '/state/spool';
const STEPS = 60;
const PERIOD_MS = 200;
const SPOOLED_AFTER_MS = 10;
/** The longest that a batch stays open, and so the longest that a client goes on with a mapped file that is gone. */
const OPEN_BATCH_MS = 50;
const BASE_NS = BigInt(Date.UTC(2026, 0, 1)) * 1_000_000n;

interface Program {
  readonly run: number;
  readonly mount: Mount;
  readonly client: Marquise;
  readonly told: Told[];
  /** It has announced a spool error, so time alone promises nothing. */
  isTroubled: boolean;
  isClosing: boolean;
  /** Until then, it may be storing into a file that has been cut or removed. */
  blindUntilMs: number;
  /** What it had told when a folder was removed. It must report that before it vouches for anything. */
  inRemovedFolder: Told[];
}

export interface Flaws {
  /** Syncs that the disks only pretend to do. */
  readonly ignoreSync?: (call: DiskCall) => boolean;
  /** Stores into mapped files go nowhere. */
  readonly losesStores?: boolean;
  /** Nobody hears of damage. */
  readonly ignoresDamage?: boolean;
}

export interface Tally {
  points: number;
  promised: number;
  kills: number;
  powerCuts: number;
  removals: number;
  damages: number;
  diskCalls: number;
}

export class History {
  readonly #random: () => number;
  readonly #clock = new SimulatedClock();
  readonly #promises = new Promises();
  readonly #clientDisk: SimulatedDisk;
  readonly #vaultDisk: SimulatedDisk;
  readonly #network: Network;
  readonly #lanes: number;
  readonly #hasDiskFaults: boolean;
  readonly #hasSabotage: boolean;
  readonly #canMap: boolean;
  /** The slots in which a file has been damaged. */
  readonly #damagedSlots = new Set<string>();
  readonly #maxSpoolBytes: number;
  readonly #cacheBytes: number;
  #programs: Program[] = [];
  #server: { mount: Mount; vault?: Vault } | undefined;
  #runs = 0;
  #kills = 0;
  #powerCuts = 0;
  #removals = 0;
  #damages = 0;
  #isCheckDue = false;
  #failure: unknown;

  /** @param flaws For showing that the checks can fail. */
  constructor(
    private readonly seed: number,
    private readonly flaws: Flaws = {},
  ) {
    this.#random = seededRandom(seed);
    this.#clientDisk = new SimulatedDisk({ seed });
    this.#vaultDisk = seed % 2 === 0 ? new SimulatedDisk({ seed: seed + 2 ** 32 }) : this.#clientDisk;
    this.#clientDisk.ignoreSync = flaws.ignoreSync;
    this.#vaultDisk.ignoreSync = flaws.ignoreSync;
    this.#lanes = this.#pick([1, 1, 2, 3]);
    this.#hasDiskFaults = this.#random() < 0.4;
    this.#hasSabotage = this.#random() < 0.35;
    this.#canMap = this.#random() < 0.85;
    this.#maxSpoolBytes = this.#pick([4096, 32_768, 32_768, 2 ** 30]);
    this.#cacheBytes = this.#pick([3000, 200_000]);
    this.#network = {
      clock: this.#clock,
      random: this.#random,
      faultRate: 0,
      maxBatchPoints: this.#pick([5, 1000, 1000]),
      sent: (batch) => this.#guard(() => [...batch].map((point) => this.#promises.recognise(point))),
      acknowledged: (batch) => {
        for (const point of batch) this.#promises.told[idOf(point)].isAcknowledged = true;
      },
    };
  }

  async run(): Promise<Tally> {
    const restoreNames = seedFileNames(seededRandom(-this.seed));
    try {
      for (let step = 0; step < STEPS; step++) {
        await this.#restartSome();
        this.#act();
        await this.#advance(this.#pick([0, 0, 3, 12, 40, 120, 400, 1500]) * (0.5 + this.#random()));
      }
      await this.#drainAndCheck();
    } catch (error) {
      (error as Error).message += ` (replay with MARQUISE_SEED=${this.seed})`;
      throw error;
    } finally {
      for (const disk of this.#disks) disk.powerCut();
      await this.#buryDead();
      restoreNames();
    }
    const { told } = this.#promises;
    return {
      points: told.length,
      promised: told.filter(({ state }) => state !== 'accepted').length,
      kills: this.#kills,
      powerCuts: this.#powerCuts,
      removals: this.#removals,
      damages: this.#damages,
      diskCalls: this.#disks.reduce((sum, disk) => sum + disk.calls, 0),
    };
  }

  get #hasServer(): boolean {
    return this.#vaultDisk !== this.#clientDisk;
  }

  get #disks(): SimulatedDisk[] {
    return this.#hasServer ? [this.#clientDisk, this.#vaultDisk] : [this.#clientDisk];
  }

  #act(): void {
    const program = this.#pick(this.#programs.filter(({ isClosing }) => !isClosing));
    const disk = this.#pick(this.#disks);
    const choices: [weight: number, act: () => void][] = [
      [40, () => program && this.#tell(program)],
      [10, () => program && this.#sync(program)],
      [10, () => program && this.#flush(program)],
      [2, () => program && this.#close(program)],
      [5, () => this.#crash(disk)],
      [6, () => this.#crashDuringCall(disk)],
      [4, () => this.#changeNetwork()],
      [2, () => this.#clock.step(this.#pick([-8 * 3_600_000, -60_000, -5, 8 * 3_600_000]))],
      [this.#hasDiskFaults ? 6 : 0, () => this.#breakDisk(disk)],
      [this.#hasSabotage ? 2 : 0, () => this.#removeFolder()],
      [this.#hasSabotage ? 4 : 0, () => this.#damageFile()],
    ];
    this.#pick(choices.flatMap(([weight, act]) => Array<() => void>(weight).fill(act)))();
  }

  #tell(program: Program): void {
    const { client, run } = program;
    for (let left = 1 + this.#below(12); left > 0; left--) {
      const kind = this.#pick<Kind>(['float', 'int', 'text', 'counter']);
      const id = this.#promises.told.length;
      // Clients that run side by side have no order between them, so only successive ones share places.
      const writer = this.#lanes === 1 ? 'all' : String(run);
      const form = this.#random();
      const { tags, time } =
        form < 0.03
          ? { tags: { metric: 'bad' }, time: BASE_NS + BigInt(id) }
          : kind === 'counter'
            ? { tags: { metric: 'count' }, time: undefined }
            : form < 0.4
              ? { tags: { metric: 'overwritten', writer }, time: BASE_NS + BigInt(this.#below(2)) }
              : form < 0.7
                ? { tags: { metric: 'dated', shard: String(this.#below(3)) }, time: BASE_NS + BigInt(id) }
                : { tags: { metric: 'now', run: String(run) }, time: undefined };
      const told = this.#promises.add({ tags, kind, time, atMs: this.#clock.monotonic() });
      program.told.push(told);
      client.series(tags, { kind }).tell(kind === 'text' ? String(id) : id, time);
      const isSafe = client.stats().crashSafety === 'immediate' && told.atMs > program.blindUntilMs;
      if (isSafe && !program.mount.isKilled) this.#promises.raise([told], 'spooled');
    }
    const next = this.#random();
    if (next < 0.3) this.#pick([this.#sync, this.#flush]).call(this, program);
    else if (next < 0.36) this.#kill(program);
  }

  #sync(program: Program): void {
    this.#whenDone(program, program.client.sync({ timeoutMs: 2000 }), (told) => this.#promises.raise(told, 'synced'));
  }

  #flush(program: Program): void {
    // With no other client to take them over, the flush covers what dead ones had spooled.
    const inherited = this.#lanes === 1 ? this.#promises.told.filter(({ state }) => state === 'spooled') : [];
    this.#whenDone(program, program.client.flush({ timeoutMs: 2000 }), (told) => {
      this.#promises.checkFlushed(told);
      this.#promises.raise(told, 'flushed');
      if (!program.isTroubled) this.#promises.raise(inherited, 'synced');
      this.#correct(told.findLast(({ tags, kind }) => tags.metric === 'dated' && kind === 'float'));
    });
  }

  #close(program: Program): void {
    program.isClosing = true;
    const closed = program.client.close({ timeoutMs: this.#pick([0, 100, 1000]) });
    this.#whenDone(program, closed, (told) => this.#promises.raise(told, 'spooled'));
    void closed.catch(() => {}).then(() => program.mount.kill());
  }

  #whenDone(program: Program, call: Promise<unknown>, promise: (toldBefore: Told[]) => void): void {
    const told = [...program.told];
    const { inRemovedFolder } = program;
    const vouch = (): void => {
      if (program.inRemovedFolder === inRemovedFolder) program.inRemovedFolder = [];
      promise(told);
    };
    call.then(
      () => program.mount.isKilled || this.#guard(vouch),
      (error) => {
        if (!['TIMEOUT', 'FORBIDDEN', 'CLOSED', 'POINTS_LOST'].includes(codeOf(error) ?? '')) this.#failure ??= error;
      },
    );
  }

  /** Another machine writes a point again that a client has flushed. No resend may undo that. */
  #correct(old: Told | undefined): void {
    const vault = this.#server?.vault;
    if (!old || !vault) return;
    const correction = this.#promises.add(old);
    const point = { tags: old.tags, kind: 'float' as const, time: old.time as bigint, value: correction.id };
    vault.writeBatch(Batch.of(ORIGIN, [point])).then(
      () => this.#promises.raise([correction], 'synced'),
      () => {},
    );
  }

  #changeNetwork(): void {
    this.#network.faultRate = this.#pick([0, 0, 0.3, 1]);
  }

  #breakDisk(disk: SimulatedDisk): void {
    if (Number.isFinite(disk.capacityBytes)) disk.capacityBytes = Number.POSITIVE_INFINITY;
    else if (this.#random() < 0.3) disk.capacityBytes = disk.usedBytes + this.#below(500);
    else disk.failCall(1 + this.#below(6), { operation: this.#pick([undefined, 'write', 'sync', 'remove']) });
  }

  /** Nobody can report the points of a client that is gone, or those that are set aside. A live client must report its own. */
  #removeFolder(): void {
    this.#removals++;
    const live = this.#programs.filter(({ mount, isClosing }) => !mount.isKilled && !isClosing);
    const ofLive = new Set(live.flatMap(({ told }) => told));
    this.#promises.excuse(this.#promises.told.filter((point) => !ofLive.has(point) || isBad(point)));
    for (const program of live) program.inRemovedFolder = [...program.told];
    this.#blindClients();
    removeFolder(this.#clientDisk.mount(), SPOOL, this.#random);
  }

  #damageFile(): void {
    this.#blindClients();
    const slot = damageFile(this.#clientDisk.mount(), SPOOL, this.#random);
    if (slot === undefined) return;
    this.#damages++;
    this.#damagedSlots.add(slot);
  }

  #blindClients(): void {
    this.#promises.isOrderWaived = true;
    for (const program of this.#programs)
      program.blindUntilMs = (program.told.at(-1)?.atMs ?? Number.NEGATIVE_INFINITY) + OPEN_BATCH_MS;
  }

  /** Damage can hide how many points it took, so a report of it stands for all that may have been there. */
  #hearOfDamage(program: Program, message: string): void {
    if (this.flaws.ignoresDamage) return;
    this.#promises.excuse(program.inRemovedFolder);
    if ([...this.#damagedSlots].some((slot) => message.includes(slot) || message.includes(`${dirname(slot)} `)))
      this.#promises.excuse(this.#promises.told);
  }

  #crashDuringCall(disk: SimulatedDisk): void {
    let callsLeft = 1 + this.#below(40);
    disk.onCall = () => {
      if (--callsLeft === 0) this.#crash(disk);
    };
  }

  #crash(disk: SimulatedDisk): void {
    if (this.#random() < 0.5) {
      this.#cutPower(disk);
      return;
    }
    this.#kill(disk === this.#clientDisk ? this.#pick(this.#programs) : this.#server);
  }

  #kill(victim: { mount: Mount } | undefined): void {
    this.#kills++;
    victim?.mount.kill();
  }

  #cutPower(disk: SimulatedDisk): void {
    this.#powerCuts++;
    disk.powerCut();
    if (disk === this.#clientDisk) this.#promises.powerCut();
    if (disk === this.#vaultDisk) this.#isCheckDue = true;
  }

  async #advance(ms: number): Promise<void> {
    await this.#clock.advance(ms);
    for (const { told, mount, isTroubled, isClosing } of this.#programs) {
      if (mount.isKilled || isTroubled || isClosing) continue;
      const olderThan = (ageMs: number): Told[] => told.filter(({ atMs }) => atMs + ageMs <= this.#clock.monotonic());
      this.#promises.raise(olderThan(this.#canMap ? OPEN_BATCH_MS : SPOOLED_AFTER_MS), 'spooled');
      this.#promises.raise(olderThan(PERIOD_MS), 'synced');
    }
    if (this.#failure) throw this.#failure;
  }

  async #restartSome(): Promise<void> {
    await this.#buryDead();
    if (this.#isCheckDue) {
      this.#isCheckDue = false;
      this.#vaultDisk.onCall = undefined;
      this.#vaultDisk.clearFaults();
      this.#promises.checkAcknowledged(await this.#until(this.#readVault()));
    }
    if (this.#hasServer && !this.#server && this.#random() < 0.5) this.#startServer();
    if (this.#programs.length >= this.#lanes || this.#random() >= 0.7) return;
    this.#startProgram();
    // Starting takes time, so a slot's last client and its next never read the same nanosecond.
    await this.#clock.advance(0.01);
  }

  /** A killed process can reach neither disk nor network. Closing its objects only frees their timers and hooks. */
  async #buryDead(): Promise<void> {
    const dead = this.#programs.filter(({ mount }) => mount.isKilled);
    this.#programs = this.#programs.filter((program) => !dead.includes(program));
    for (const { inRemovedFolder } of dead) this.#promises.excuse(inRemovedFolder);
    for (const { client } of dead) client.close({ timeoutMs: 0 }).catch(() => {});
    if (this.#server?.mount.isKilled) {
      this.#server.vault?.close().catch(() => {});
      this.#server = undefined;
    }
    if (dead.length > 0) await this.#clock.advance(1 + this.#random());
  }

  #startServer(): void {
    const server: { mount: Mount; vault?: Vault } = { mount: this.#vaultDisk.mount() };
    this.#server = server;
    Vault.open(VAULT, { disk: server.mount, clock: this.#clock, cacheBytes: this.#cacheBytes }).then(
      (vault) => Object.assign(server, { vault }),
      () => server.mount.kill(),
    );
  }

  #startProgram(): Program | undefined {
    const mount = this.#clientDisk.mount();
    const seams = { disk: mount, clock: this.#clock };
    const inner = this.#hasServer
      ? this.#transportToServer()
      : new FileTransport(VAULT, { ...seams, cacheBytes: this.#cacheBytes });
    let client: Marquise;
    try {
      client = new Marquise(
        faultyTransport(inner, this.#network, () => mount.isKilled),
        {
          ...seams,
          disk: this.#canMap && !this.flaws.losesStores ? mount : withMapping(mount, this.#canMap),
          random: this.#random,
          origin: ORIGIN,
          spool: SPOOL,
          batchPeriodMs: PERIOD_MS,
          sendTimeoutMs: 500,
          maxSpoolBytes: this.#maxSpoolBytes,
          maxMemoryBytes: 2 ** 24,
        },
      );
    } catch (error) {
      if (codeOf(error) !== 'SPOOL_ERROR') throw error;
      mount.kill();
      return undefined;
    }
    const program: Program = {
      run: this.#runs++,
      mount,
      client,
      told: [],
      isTroubled: false,
      isClosing: false,
      blindUntilMs: -1,
      inRemovedFolder: [],
    };
    client
      .on('retry', () => {})
      .on('clockStep', () => {})
      .on('reject', ({ points, reason }) => {
        if (reason.includes('damaged') && this.#damagedSlots.size > 0) this.#promises.dropped += points;
      })
      .on('spoolError', () => {
        program.isTroubled = true;
        this.#promises.isOrderWaived ||= this.#hasDiskFaults && !mount.isKilled;
      })
      .on('drop', ({ points, reason, message }) => {
        if (reason === 'damaged') this.#hearOfDamage(program, message);
        const isExcuse = reason === 'spool-full' || (reason === 'cannot-set-aside' && !mount.isKilled);
        if (isExcuse) this.#promises.dropped += points;
      });
    this.#programs.push(program);
    return program;
  }

  #transportToServer(): Transport {
    return {
      destination: 'sim://server',
      close() {},
      send: (batch) => this.#server?.vault?.writeBatch(batch) ?? Promise.reject(new Error('No server.')),
    };
  }

  /** With every fault mended, one last client must deliver all that is left. */
  async #drainAndCheck(): Promise<void> {
    this.#network.faultRate = 0;
    for (const disk of this.#disks) {
      disk.onCall = undefined;
      disk.capacityBytes = Number.POSITIVE_INFINITY;
      disk.clearFaults();
    }
    for (const { mount } of this.#programs) mount.kill();
    if (this.#random() < 0.7) this.#cutPower(this.#clientDisk);
    this.#server?.mount.kill();
    await this.#buryDead();
    this.#promises.checkAcknowledged(await this.#until(this.#readVault()));

    if (this.#hasServer) this.#startServer();
    const { client } = this.#startProgram() as Program;
    await this.#until(client.flush({ timeoutMs: 60_000 }));
    const { pending } = client.stats();
    if (pending !== 0) throw new BrokenPromise(`${pending} points are pending after a flush`);
    for (const disk of this.#disks) this.#cutPower(disk);

    const mount = this.#clientDisk.mount();
    mount.makeDirectory(SPOOL);
    const rejected = listSpools(SPOOL, mount).flatMap(({ directory }) => [...readRejected(directory, mount)]);
    // Those that lost their tags to a power cut cannot be recognised, and must not have been promised.
    const refused = rejected.filter(({ reason }) => reason === 'Bad.').map(({ point }) => point);
    if (!refused.every(isBad)) throw new BrokenPromise('A good point was set aside');
    this.#promises.checkAll(await this.#until(this.#readVault()), refused);
  }

  async #readVault(): Promise<Point[]> {
    const vault = await Vault.open(VAULT, { disk: this.#vaultDisk.mount(), clock: this.#clock, readOnly: true }).catch(
      (error) => (codeOf(error) === 'NO_VAULT' ? undefined : Promise.reject(error)),
    );
    const points: Point[] = [];
    for await (const { address, tags, kind } of vault?.sources(ORIGIN) ?? []) {
      for await (const { times, payloads } of vault?.points(ORIGIN, address) ?? []) {
        for (const [i, time] of times.entries())
          points.push({ tags, kind, time, value: payloadToValue(kind, payloads[i]) } as Point);
      }
    }
    await vault?.close();
    return points;
  }

  async #until<T>(work: Promise<T>): Promise<T> {
    let isSettled = false;
    void Promise.allSettled([work]).then(() => {
      isSettled = true;
    });
    for (await this.#advance(0); !isSettled; ) await this.#advance(50);
    return work;
  }

  /** For checks inside callbacks, whose errors the client would take for a failed send. */
  #guard(check: () => unknown): void {
    try {
      check();
    } catch (error) {
      this.#failure ??= error;
    }
  }

  #below(bound: number): number {
    return Math.floor(this.#random() * bound);
  }

  #pick<T>(choices: readonly T[]): T {
    return choices[this.#below(choices.length)];
  }
}

/** A disk that maps no files, or that only pretends to. */
function withMapping(mount: Mount, pretends: boolean): Mount {
  return {
    ...mount,
    open(path, mode) {
      const file = mount.open(path, mode);
      const pretend = () => ({ bytes: readFile(mount, path) as Uint8Array, isIntact: () => true, unmap() {} });
      return Object.assign(file, { map: pretends ? pretend : undefined });
    },
  };
}

/** The names in a vault's inbox decide the order of its batches, so they must follow from the seed too. */
function seedFileNames(random: () => number): () => void {
  const { randomUUID } = crypto;
  const digit = (): string => Math.floor(random() * 16).toString(16);
  const use = (replacement: typeof randomUUID): void => {
    crypto.randomUUID = replacement;
    syncBuiltinESMExports();
  };
  use(() => 'xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx'.replace(/x/g, digit) as crypto.UUID);
  return () => use(randomUUID);
}
