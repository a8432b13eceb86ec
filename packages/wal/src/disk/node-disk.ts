import fs from 'node:fs';
import { promisify } from 'node:util';
import { MarquiseError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { Disk, DiskFile, FileMapping, FileStatus } from './disk.js';
import { mapFile } from './mapping/node-mapping.js';
import { tryLock } from './node-lock.js';

const OPEN_FLAGS = { read: 'r', create: 'wx+', update: 'r+' } as const;
/** Node takes the length of one read or write as a signed 32-bit number. */
const MAX_CALL_BYTES = 2 ** 30;

const read = promisify(fs.read);
const write = promisify(fs.write);
const fdatasync = promisify(fs.fdatasync);

/** The real file system. What it creates is private to the user: files 0600, directories 0700. */
export const nodeDisk: Disk = {
  open: (path, mode) => new NodeFile(path, fs.openSync(path, OPEN_FLAGS[mode], 0o600)),
  stat,
  list: (directory) => fs.readdirSync(directory).sort(),
  makeDirectory: (path) => void fs.mkdirSync(path, { recursive: true, mode: 0o700 }),
  rename: (from, to) => fs.renameSync(from, to),
  link: (from, to) => fs.linkSync(from, to),
  remove: (path) => fs.promises.rm(path, { recursive: true, force: true }),
  removeSync: (path) => fs.rmSync(path, { recursive: true, force: true }),
  syncDirectory,
  tryLock,
};

function stat(path: string): FileStatus | undefined {
  try {
    const status = fs.statSync(path, { throwIfNoEntry: false });
    return (
      status && {
        isDirectory: status.isDirectory(),
        sizeBytes: status.size,
        modifiedMs: status.mtimeMs,
        inode: status.ino,
      }
    );
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

async function syncDirectory(path: string): Promise<void> {
  // Windows has no such call. NTFS journals its directories, and a file's sync commits that journal.
  if (process.platform === 'win32') return;
  const directory = await fs.promises.open(path, 'r');
  try {
    await directory.sync();
  } catch (error) {
    // Some network and virtual file systems do not sync directories at all.
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'ENOTSUP') throw error;
  } finally {
    await directory.close();
  }
}

class NodeFile implements DiskFile {
  readonly #path: string;
  readonly #descriptor: number;
  #callsUnderWay = 0;
  #isClosed = false;

  constructor(path: string, descriptor: number) {
    this.#path = path;
    this.#descriptor = descriptor;
  }

  size(): number {
    return fs.fstatSync(this.#open()).size;
  }

  read(into: Uint8Array, position: number): Promise<number> {
    return this.#hold(async (descriptor) => {
      let done = 0;
      while (done < into.length) {
        const { bytesRead } = await read(descriptor, into, done, nextLength(into, done), position + done);
        if (bytesRead === 0) break;
        done += bytesRead;
      }
      return done;
    });
  }

  readSync(into: Uint8Array, position: number): number {
    const descriptor = this.#open();
    let done = 0;
    while (done < into.length) {
      const bytesRead = fs.readSync(descriptor, into, done, nextLength(into, done), position + done);
      if (bytesRead === 0) break;
      done += bytesRead;
    }
    return done;
  }

  write(bytes: Uint8Array, position: number): Promise<void> {
    return this.#hold(async (descriptor) => {
      for (let done = 0; done < bytes.length; ) {
        const { bytesWritten } = await write(descriptor, bytes, done, nextLength(bytes, done), position + done);
        done += this.#progress(bytesWritten);
      }
    });
  }

  writeSync(bytes: Uint8Array, position: number): void {
    const descriptor = this.#open();
    for (let done = 0; done < bytes.length; ) {
      done += this.#progress(fs.writeSync(descriptor, bytes, done, nextLength(bytes, done), position + done));
    }
  }

  truncate(sizeBytes: number): void {
    fs.ftruncateSync(this.#open(), sizeBytes);
  }

  sync(): Promise<void> {
    return this.#hold((descriptor) =>
      fdatasync(descriptor).catch((error) => {
        if (codeOf(error) !== 'ERR_ACCESS_DENIED') throw error;
        return this.#syncByName(descriptor, error);
      }),
    );
  }

  map(): FileMapping | undefined {
    return mapFile(() => this.#open());
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (this.#callsUnderWay === 0) fs.closeSync(this.#descriptor);
  }

  /** Node's permission model grants paths, and so refuses to sync a bare descriptor. */
  async #syncByName(descriptor: number, refusal: unknown): Promise<void> {
    const { ino, nlink } = fs.fstatSync(descriptor);
    // Nothing of a removed file outlives a power cut anyway.
    if (nlink === 0) return;
    const file = await fs.promises.open(this.#path, 'r+');
    try {
      if ((await file.stat()).ino !== ino) throw refusal;
      await file.datasync();
    } finally {
      await file.close();
    }
  }

  /** The system reuses descriptor numbers at once, so a call after `close` could reach someone else's file. */
  #open(): number {
    if (this.#isClosed) throw new MarquiseError('EBADF', `EBADF: ${this.#path} was closed before this call.`);
    return this.#descriptor;
  }

  async #hold<T>(call: (descriptor: number) => Promise<T>): Promise<T> {
    const descriptor = this.#open();
    this.#callsUnderWay++;
    try {
      return await call(descriptor);
    } finally {
      if (--this.#callsUnderWay === 0 && this.#isClosed) fs.closeSync(descriptor);
    }
  }

  #progress(bytesWritten: number): number {
    if (bytesWritten === 0) throw new MarquiseError('EIO', `EIO: the device took no bytes for ${this.#path}.`);
    return bytesWritten;
  }
}

function nextLength(bytes: Uint8Array, done: number): number {
  return Math.min(bytes.length - done, MAX_CALL_BYTES);
}
