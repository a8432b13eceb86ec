// A spool folder has one spool for each destination and origin:
//
//   SHOP-3ktq0azp91b2c/
//     spool.json      { "version": 1, "destination": "tcp://…", "origin": "SHOP" }
//     name            what the origin was derived from, if it was
//     state/          what the transport keeps
//     slot-0/         lock, writer, open-batch, position, synced, _00001.wal …, rejected/
//     slot-1/ …
//     claimed-0/ …    the same with claim-N for a lock, for clients that cannot call flock
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { hashIdentifier, isOrigin, MarquiseError, type Origin } from '@marquise/types';
import { codeOf, originNameFrom } from '@marquise/types/internal';
import { type Disk, NewerFormatError, readFile } from '@marquise/wal/log';
import { writeInPlace } from './small-files.js';

const VERSION = 1;

export interface SpoolLabel {
  readonly destination: string;
  readonly origin: Origin;
}

/** Where clients keep their spools unless they are told otherwise. */
export function defaultSpoolFolder(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const fallback = (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.local', 'state');
  return join(XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : fallback, 'marquise', 'spool');
}

export function spoolPath(folder: string, { destination, origin }: SpoolLabel): string {
  // The hash covers the origin too, so that `shop` and `SHOP` stay apart on a file system that ignores case.
  return join(folder, `${origin}-${hashIdentifier(`${origin} ${destination}`).toString(36)}`);
}

/** Undefined unless it is the name of a spool's directory. */
export function originInSpoolName(name: string): string | undefined {
  return /^([A-Za-z0-9]{1,8})-[0-9a-z]{8,13}$/.exec(name)?.[1];
}

export function labelPath(spool: string): string {
  return join(spool, 'spool.json');
}

function namePath(spool: string): string {
  return join(spool, 'name');
}

/** Undefined if there is none, or it is garbled. */
export function readName(disk: Disk, spool: string, origin: Origin): string | undefined {
  return originNameFrom(readFile(disk, namePath(spool)), origin);
}

export function slotPath(spool: string, index: number): string {
  return join(spool, `slot-${index}`);
}

/** Release 0.1 knows only flock. It never enters a slot of this name, so the two kinds of lock never meet. */
export function claimedSlotPath(spool: string, index: number): string {
  return join(spool, `claimed-${index}`);
}

export function isClaimedSlot(slot: string): boolean {
  return basename(slot).startsWith('claimed-');
}

export function writerPath(slot: string): string {
  return join(slot, 'writer');
}

export function openBatchPath(slot: string): string {
  return join(slot, 'open-batch');
}

export function listSlots(disk: Disk, spool: string): string[] {
  return disk.list(spool).flatMap((name) => (/^(slot|claimed)-\d+$/.test(name) ? [join(spool, name)] : []));
}

/** Undefined if the label is missing or garbled. The next client for the spool writes it again. */
export function readLabel(disk: Disk, spool: string): SpoolLabel | undefined {
  const text = new TextDecoder().decode(readFile(disk, labelPath(spool)));
  let fields: Record<string, unknown>;
  try {
    fields = { ...JSON.parse(text) };
  } catch {
    return undefined;
  }
  const { version, destination, origin } = fields;
  if (typeof version === 'number' && version > VERSION) throw new NewerFormatError(labelPath(spool), version);
  const isSound =
    version === VERSION && typeof destination === 'string' && typeof origin === 'string' && isOrigin(origin);
  return isSound ? { destination, origin } : undefined;
}

/** Writes the label, and the origin's name, unless they are there. */
export function keepLabel(disk: Disk, spool: string, label: SpoolLabel, originName: string | undefined): void {
  const found = readLabel(disk, spool);
  // A label that does not lead here was garbled. One that leads to a name like this was a collision.
  const isOurs = found?.destination === label.destination && found.origin === label.origin;
  if (found && !isOurs && spoolPath(dirname(spool), found) === spool) throw wrongLabel(spool, found);
  try {
    // Clients that start together write the same bytes.
    if (!isOurs) writeInPlace(disk, labelPath(spool), encodeLabel(label));
    // Whoever drains the spool passes the name on.
    if (originName && !readName(disk, spool, label.origin)) writeInPlace(disk, namePath(spool), originName);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

function encodeLabel({ destination, origin }: SpoolLabel): string {
  return `${JSON.stringify({ version: VERSION, destination, origin })}\n`;
}

function wrongLabel(spool: string, found: SpoolLabel): MarquiseError {
  return new MarquiseError(
    'WRONG_SPOOL',
    `${spool} holds points for ${found.destination}, origin ${found.origin}. Move it out of the spool folder.`,
  );
}
