import { codeOf } from '@marquise/types/internal';
import { listSegments } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import type { Rejection } from '../queue/chunk.js';
import type { Backlog } from './backlog.js';
import { deadLetterPath } from './dead-letter.js';
import { claimedSlotPath, keepLabel, labelPath, listSlots, type SpoolLabel, slotPath } from './layout.js';
import { OpenBatch } from './open-batch.js';
import { Slot } from './slot.js';

/** One client's hold on a spool: a slot of its own, and the slots of dead clients while it drains them. */
export class Spool {
  readonly openBatch: OpenBatch;
  /** The name under which this client counts. */
  readonly writer: string;
  /** Once it is abandoned, it is empty and takes nothing, until there are points to make a new one for. */
  #own: Slot;
  #adopted: Slot[] = [];
  readonly #releases = new Set<Promise<void>>();
  readonly #unreadable = new Set<string>();
  /** Under way or done. One that failed is forgotten, so that the next sync tries again. */
  #labelSync: Promise<void> | undefined;
  #isClosed = false;
  #hasFlock = true;

  /** @param label Undefined for a spool that is only drained, and keeps the label that it has. */
  constructor(
    readonly directory: string,
    private readonly label: SpoolLabel | undefined,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {
    this.openBatch = new OpenBatch(settings);
    this.#own = this.#claimSlot();
    this.writer = this.#own.writer();
    this.#mapOpenBatch();
  }

  get own(): Slot {
    return this.#own;
  }

  /** The dead clients' first. */
  get backlogs(): Backlog[] {
    return [...this.#adopted, this.#own].map((slot) => slot.backlog);
  }

  /** In the order in which to send from them: what earlier clients left, oldest first, and then our own points. */
  backlogsByAge(): Backlog[] {
    const rank = (backlog: Backlog): number => backlog.inheritedSinceMs() ?? Number.MAX_VALUE;
    return this.backlogs.sort((a, b) => rank(a) - rank(b));
  }

  /** The recorder has opened a chunk, which will get this sequence number. Never throws. */
  beginBatch(sequence: number, toldMs: number): void {
    if (!this.#own.seemsHeld() || this.openBatch.isBroken) this.#tryToRepair(true);
    this.openBatch.begin(sequence, toldMs, this.#own.backlog.end);
  }

  /** Whether the next client would find every point of the open chunk. Never throws. */
  keepsOpenChunk(): boolean {
    return this.openBatch.hasChunk && this.#own.seemsHeld() && !this.openBatch.isBroken;
  }

  /** Our backlog, made fit for a record even if its files have been cut or removed. Throws if the disk fails. */
  backlogForWriting(): Backlog {
    if (!this.#own.backlog.isOpenSegmentWhole()) this.#checkSlots(true, true);
    return this.#own.backlog;
  }

  /** Notices slots that have been removed. Throws if the disk fails. */
  checkLocks(): void {
    this.#checkSlots(false, false);
  }

  /** Notices all that has been cut or removed, reports the points that went with it, and restores what it can. */
  repair(): void {
    this.#tryToRepair(false);
  }

  /** Reports what has been cut or removed, for a client that is ending. */
  lastAudit(): void {
    try {
      for (const slot of [...this.#adopted, this.#own]) if (!slot.abandonIfLost()) slot.backlog.audit();
    } catch {
      // The slot's next client finds out.
    }
  }

  /** Takes over every slot that has points and no live client. Says whether there was one. */
  adopt(): boolean {
    if (this.#own.isAbandoned) return false;
    const found = this.#lockOthers((slot) => Slot.mayHavePoints(this.settings.disk, slot));
    this.#adopted.push(...found);
    return found.length > 0;
  }

  /** Lets go of the adopted slots that are empty. No parcel may be out. */
  releaseDrained(): void {
    for (const slot of this.#adopted.filter(({ backlog }) => !backlog.head)) this.#release(slot);
  }

  /** Once it resolves, each point of our backlog survives a power cut or has been reported as lost. */
  async sync(): Promise<void> {
    const own = this.#own;
    if (own.isAbandoned) return;
    this.#labelSync ??= this.#syncLabel().catch((error) => {
      this.#labelSync = undefined;
      throw error;
    });
    const outcomes = await Promise.allSettled([this.#labelSync, own.sync()]);
    // A file that has no name syncs as well as any other.
    this.#checkSlots(false, true);
    if (own.isAbandoned) return this.sync();
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** See `Backlog.keepPosition`. Adopted points come before ours, so their segments need only be gone. */
  async keepPosition(syncLog: () => Promise<unknown>): Promise<void> {
    const adopted = this.#adopted.map(({ backlog }) => backlog.idle());
    await Promise.all([this.#own.backlog.keepPosition(syncLog), ...adopted, ...this.#releases]);
  }

  /** Resolves once they are on disk. */
  async keepRejected(rejections: readonly Rejection[]): Promise<void> {
    this.#checkSlots(true, false);
    await this.#own.keepRejected(rejections);
  }

  /** Hands over the dead letters in this slot and in every idle one. */
  async resendRejected(resend: (rejections: Rejection[]) => Promise<void>): Promise<void> {
    this.#checkSlots(true, false);
    await this.#own.resendRejected(resend);
    await Promise.all(this.#releases);
    const others = this.#lockOthers((slot) => listSegments(this.settings.disk, deadLetterPath(slot)).length > 0);
    try {
      for (const slot of others) await slot.resendRejected(resend);
    } finally {
      for (const slot of others) this.#release(slot);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.openBatch.close();
    for (const slot of this.#adopted) this.#release(slot);
    // Whoever asked for the label's sync hears if it fails.
    await Promise.all([...this.#releases, this.#own.close(), this.#labelSync?.catch(() => {})]);
  }

  #claimSlot(preferred?: string): Slot {
    const { directory, settings, ledger } = this;
    settings.disk.makeDirectory(directory);
    this.#keepLabel();
    for (let index = 0, path = preferred; ; path = undefined) {
      const slot = path ? Slot.tryOpen(path, settings, ledger) : this.#tryNumber(index++);
      if (!slot) continue;
      // An old state of the open batch is known for what it is only while the log has its record, or a later one.
      slot.backlog.beforeEmptying = () =>
        this.openBatch
          .sync(slot)
          .catch((error) => ledger.spoolError(`Could not sync ${slot.directory}, so points may be sent again.`, error));
      return slot;
    }
  }

  #tryNumber(index: number): Slot | undefined {
    const { directory, settings, ledger } = this;
    try {
      if (this.#hasFlock) return Slot.tryOpen(slotPath(directory, index), settings, ledger);
    } catch (error) {
      if (codeOf(error) !== 'LOCKS_UNAVAILABLE') throw error;
      this.#hasFlock = false;
    }
    return Slot.tryOpen(claimedSlotPath(directory, index), settings, ledger);
  }

  #keepLabel(): void {
    const { disk, originName } = this.settings;
    if (this.label) keepLabel(disk, this.directory, this.label, originName);
    this.#labelSync = undefined;
  }

  #mapOpenBatch(): void {
    if (this.#own.isAbandoned || (this.openBatch.isMapped && !this.openBatch.isBroken)) return;
    this.#own.backlog.tryToLogLeftover();
    if (!this.#own.hasLeftover) this.openBatch.map(this.#own);
  }

  #tryToRepair(needsSlot: boolean): void {
    if (this.#isClosed) return;
    try {
      this.#checkSlots(needsSlot, true);
      if (!this.#own.isAbandoned && !this.settings.disk.stat(labelPath(this.directory))) this.#keepLabel();
    } catch {
      // Whatever writes or reads next meets the same error, and reports it.
    }
    this.#mapOpenBatch();
  }

  /** A spool that is gone altogether is made again only if `needsSlot`, so that an idle client leaves no trace. */
  #checkSlots(needsSlot: boolean, auditsFiles: boolean): void {
    if (this.#isClosed) return;
    for (const slot of this.#adopted) if (slot.abandonIfLost()) this.#release(slot);
    const own = this.#own;
    if (!own.isAbandoned && own.abandonIfLost()) {
      this.openBatch.remove();
      this.#release(own);
      const problem = `${own.directory} was removed while this client was using it. Further points go to a new slot.`;
      this.ledger.spoolError(
        `${problem} Keep the spool in a folder that is not cleaned automatically.`,
        new Error('its lock is gone'),
      );
    }
    if (own.isAbandoned) this.#replaceOwn(needsSlot);
    if (auditsFiles) for (const backlog of this.backlogs) backlog.audit();
  }

  #replaceOwn(needsSlot: boolean): void {
    const old = this.#own;
    try {
      if (!needsSlot && !this.settings.disk.stat(this.directory)) return;
      this.#own = this.#claimSlot(old.directory);
      this.#own.writer(this.writer);
      this.#mapOpenBatch();
    } finally {
      // Unless we have them back, neither a sync nor a flush of ours can vouch for them.
      const points = this.#own !== old && this.#own.directory === old.directory ? 0 : old.pointsLeftBehind;
      old.pointsLeftBehind = 0;
      this.ledger.adopted += points;
      if (points > 0)
        this.ledger.drop(
          points,
          'damaged',
          `the lock of ${old.directory} was removed. Another client may still send them.`,
        );
    }
  }

  #lockOthers(isWanted: (slot: string) => boolean): Slot[] {
    const held = new Set([this.#own, ...this.#adopted].map((slot) => slot.directory));
    const tryOpen = (path: string): Slot | undefined =>
      isWanted(path) ? Slot.tryOpen(path, this.settings, this.ledger, true) : undefined;
    const paths = this.#guarded(this.directory, () => listSlots(this.settings.disk, this.directory)) ?? [];
    return paths.flatMap((path) => (held.has(path) ? [] : (this.#guarded(path, () => tryOpen(path)) ?? [])));
  }

  /** What cannot be read is left as it is, and reported once. */
  #guarded<T>(path: string, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!this.#unreadable.has(path))
        this.ledger.spoolError(`Cannot take over the points that another client left in ${path}.`, error);
      this.#unreadable.add(path);
      return undefined;
    }
  }

  #release(slot: Slot): void {
    this.#adopted = this.#adopted.filter((other) => other !== slot);
    const release = slot
      .close()
      .catch((error) => this.ledger.spoolError(`Could not tidy ${slot.directory}.`, error))
      .finally(() => this.#releases.delete(release));
    this.#releases.add(release);
  }

  /** `marquise spool drain` has only the label to say where the points were going. */
  async #syncLabel(): Promise<void> {
    const { disk } = this.settings;
    if (!this.label) return;
    // If the whole spool is gone, this fails and the slot is found to be lost.
    if (!disk.stat(labelPath(this.directory))) keepLabel(disk, this.directory, this.label, this.settings.originName);
    const file = disk.open(labelPath(this.directory), 'update');
    await file.sync().finally(() => file.close());
    await disk.syncDirectory(this.directory);
  }
}
