import { codeOf } from '@marquise/types/internal';
import { listSegments } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import type { Rejection } from '../queue/chunk.js';
import type { Backlog } from './backlog.js';
import { deadLetterPath } from './dead-letter.js';
import {
  encodeLabel,
  labelPath,
  listSlots,
  namePath,
  readLabel,
  readName,
  type SpoolLabel,
  slotPath,
  spoolPath,
  wrongLabel,
} from './layout.js';
import { Slot } from './slot.js';
import { writeInPlace } from './small-files.js';

/** One client's hold on a spool: a slot of its own, and the slots of dead clients while it drains them. */
export class Spool {
  #adopted: Slot[] = [];
  readonly #releases = new Set<Promise<void>>();
  readonly #unreadable = new Set<string>();
  /** Under way or done. One that failed is forgotten, so that the next sync tries again. */
  #labelSync: Promise<void> | undefined;

  private constructor(
    readonly directory: string,
    readonly own: Slot,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {}

  static open(folder: string, label: SpoolLabel, settings: Settings, ledger: Ledger): Spool {
    const { disk } = settings;
    const directory = spoolPath(folder, label);
    disk.makeDirectory(directory);
    const found = readLabel(disk, directory);
    // A label that does not lead here was garbled. One that leads to a name like this was a collision.
    const isOurs = found?.destination === label.destination && found.origin === label.origin;
    if (found && !isOurs && spoolPath(folder, found) === directory) throw wrongLabel(directory, found);
    try {
      // Clients that start together write the same bytes.
      if (!isOurs) writeInPlace(disk, labelPath(directory), encodeLabel(label));
      // Whoever drains the spool passes the name on.
      const { originName } = settings;
      if (originName && !readName(disk, directory, label.origin)) writeInPlace(disk, namePath(directory), originName);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    for (let index = 0; ; index++) {
      const own = Slot.tryOpen(slotPath(directory, index), settings, ledger);
      if (own) return new Spool(directory, own, settings, ledger);
    }
  }

  /** The dead clients' first. */
  get backlogs(): Backlog[] {
    return [...this.#adopted, this.own].map((slot) => slot.backlog);
  }

  /** In the order in which to send from them: what earlier clients left, oldest first, and then our own points. */
  backlogsByAge(): Backlog[] {
    const rank = (backlog: Backlog): number => backlog.inheritedSinceMs() ?? Number.MAX_VALUE;
    return this.backlogs.sort((a, b) => rank(a) - rank(b));
  }

  /** Takes over every slot that has segments and no live client. Says whether there was one. */
  adopt(): boolean {
    const { disk } = this.settings;
    const found = this.#lockOthers((slot) => listSegments(disk, slot).length > 0);
    this.#adopted.push(...found);
    return found.length > 0;
  }

  /** Lets go of the adopted slots that are empty. No parcel may be out. */
  releaseDrained(): void {
    for (const slot of this.#adopted.filter(({ backlog }) => !backlog.head)) {
      this.#adopted = this.#adopted.filter((other) => other !== slot);
      this.#release(slot);
    }
  }

  async sync(): Promise<void> {
    this.#labelSync ??= this.#syncLabel().catch((error) => {
      this.#labelSync = undefined;
      throw error;
    });
    await Promise.all([this.#labelSync, this.own.sync()]);
  }

  /** See `Backlog.keepPosition`. Adopted points come before ours, so their segments need only be gone. */
  async keepPosition(syncLog: () => Promise<unknown>): Promise<void> {
    const adopted = this.#adopted.map(({ backlog }) => backlog.idle());
    await Promise.all([this.own.backlog.keepPosition(syncLog), ...adopted, ...this.#releases]);
  }

  /** Hands over what is set aside in this slot and in every idle one. */
  async resendRejected(resend: (rejections: Rejection[]) => Promise<void>): Promise<void> {
    await this.own.resendRejected(resend);
    await Promise.all(this.#releases);
    const others = this.#lockOthers((slot) => listSegments(this.settings.disk, deadLetterPath(slot)).length > 0);
    try {
      for (const slot of others) await slot.resendRejected(resend);
    } finally {
      for (const slot of others) this.#release(slot);
    }
  }

  async close(): Promise<void> {
    for (const slot of this.#adopted.splice(0)) this.#release(slot);
    // Whoever asked for the label's sync hears if it fails.
    await Promise.all([...this.#releases, this.own.close(), this.#labelSync?.catch(() => {})]);
  }

  #lockOthers(isWanted: (slot: string) => boolean): Slot[] {
    const held = new Set([this.own, ...this.#adopted].map((slot) => slot.directory));
    const tryOpen = (path: string): Slot | undefined =>
      isWanted(path) ? Slot.tryOpen(path, this.settings, this.ledger) : undefined;
    const paths = this.#guarded(this.directory, () => listSlots(this.settings.disk, this.directory)) ?? [];
    return paths.flatMap((path) => (held.has(path) ? [] : (this.#guarded(path, () => tryOpen(path)) ?? [])));
  }

  /** What cannot be read is left as it is, and reported once. */
  #guarded<T>(path: string, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!this.#unreadable.has(path)) this.ledger.spoolError(`Cannot adopt the points in ${path}.`, error);
      this.#unreadable.add(path);
      return undefined;
    }
  }

  #release(slot: Slot): void {
    const release = slot
      .close()
      .catch((error) => this.ledger.spoolError(`Could not tidy ${slot.directory}.`, error))
      .finally(() => this.#releases.delete(release));
    this.#releases.add(release);
  }

  /** `marquise spool drain` has only the label to say where the points were going. */
  async #syncLabel(): Promise<void> {
    const file = this.settings.disk.open(labelPath(this.directory), 'update');
    await file.sync().finally(() => file.close());
    await this.settings.disk.syncDirectory(this.directory);
  }
}
