import type { DiskFile, FileMapping } from '../disk/disk.js';
import type { DiskOperation } from './device.js';
import type { FileNode } from './file-node.js';
import { systemError } from './file-tree.js';
import { below } from './random.js';
import { SimulatedMapping } from './simulated-mapping.js';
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
    this.#node.mapping?.writeBack();
    this.#node.change({ truncateTo: sizeBytes }, this.#process.device.now());
    this.#node.mapping?.follow();
  }

  async sync(): Promise<void> {
    this.#checkOpen('sync');
    this.#node.mapping?.writeBack();
    const complete = this.#node.beginSync();
    return this.#process.later(() => {
      this.#enter('sync', () => this.#node.failSync());
      if (!this.#process.device.ignoresSync({ operation: 'sync', path: this.#path })) complete();
    });
  }

  /** A file has one mapping at a time. */
  map(): FileMapping | undefined {
    this.#checkWritable('write');
    if (this.#process.isKilled || this.#node.mapping || this.#node.bytes.length === 0) return undefined;
    const mapping = new SimulatedMapping(this.#node, this.#process.device);
    this.#process.mappings.push(mapping);
    return mapping;
  }

  close(): void {
    if (!this.#isClosed) this.#process.openFiles--;
    this.#isClosed = true;
  }

  #read(into: Uint8Array, position: number): number {
    this.#enter('read');
    this.#node.mapping?.writeBack();
    const found = this.#node.bytes.subarray(position, position + into.length);
    into.set(found);
    return found.length;
  }

  #write(bytes: Uint8Array, position: number): void {
    const { device } = this.#process;
    // The system may write mapped pages back at any moment, so a power cut can leave any earlier state of them.
    for (const mapping of this.#process.mappings) mapping.writeBack();
    const room = Math.max(0, this.#node.bytes.length + device.freeBytes() - position);
    const store = (length: number): void => {
      this.#node.mapping?.writeBack();
      this.#node.change({ position, bytes: new Uint8Array(bytes.subarray(0, Math.min(length, room))) }, device.now());
      this.#node.mapping?.follow();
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
