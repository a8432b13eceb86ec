import type { DiskFile } from '../disk/disk.js';
import type { DiskOperation } from './device.js';
import type { FileNode } from './file-node.js';
import { systemError } from './file-tree.js';
import { below } from './random.js';
import type { SimulatedProcess } from './simulated-process.js';

/** An open file of a simulated disk. */
export class SimulatedFile implements DiskFile {
  readonly #process: SimulatedProcess;
  readonly #node: FileNode;
  readonly #path: string;
  readonly #isWritable: boolean;
  #isClosed = false;

  constructor(process: SimulatedProcess, node: FileNode, path: string, isWritable: boolean) {
    this.#process = process;
    this.#node = node;
    this.#path = path;
    this.#isWritable = isWritable;
    process.openFiles++;
  }

  size(): number {
    this.#checkOpen('size');
    this.#enter('size');
    return this.#node.bytes.length;
  }

  async read(into: Uint8Array, position: number): Promise<number> {
    this.#checkOpen('read');
    return this.#process.later(() => this.#read(into, position));
  }

  readSync(into: Uint8Array, position: number): number {
    this.#checkOpen('read');
    return this.#read(into, position);
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    this.#checkWritable('write');
    return this.#process.later(() => this.#write(bytes, position));
  }

  writeSync(bytes: Uint8Array, position: number): void {
    this.#checkWritable('write');
    this.#write(bytes, position);
  }

  truncate(sizeBytes: number): void {
    this.#checkWritable('truncate');
    this.#enter('truncate');
    this.#node.change({ truncateTo: sizeBytes }, this.#process.device.now());
  }

  async sync(): Promise<void> {
    this.#checkOpen('sync');
    const complete = this.#node.beginSync();
    return this.#process.later(() => {
      this.#enter('sync', () => this.#node.failSync());
      if (!this.#process.device.ignoresSync({ operation: 'sync', path: this.#path })) complete();
    });
  }

  close(): void {
    if (!this.#isClosed) this.#process.openFiles--;
    this.#isClosed = true;
  }

  #read(into: Uint8Array, position: number): number {
    this.#enter('read');
    const found = this.#node.bytes.subarray(position, position + into.length);
    into.set(found);
    return found.length;
  }

  #write(bytes: Uint8Array, position: number): void {
    const { device } = this.#process;
    const room = Math.max(0, this.#node.bytes.length + device.freeBytes() - position);
    const store = (length: number): void => {
      this.#node.change({ position, bytes: new Uint8Array(bytes.subarray(0, Math.min(length, room))) }, device.now());
    };
    this.#enter('write', () => store(below(device.random, bytes.length)));
    store(bytes.length);
    if (bytes.length > room) throw systemError('ENOSPC', 'write', this.#path);
  }

  #enter(operation: DiskOperation, onFault?: () => void): void {
    this.#process.enter({ operation, path: this.#path }, onFault);
  }

  #checkOpen(operation: DiskOperation): void {
    if (this.#isClosed) throw systemError('EBADF', operation, this.#path);
  }

  #checkWritable(operation: DiskOperation): void {
    this.#checkOpen(operation);
    if (!this.#isWritable) throw systemError('EBADF', operation, this.#path);
  }
}
