import type { FileMapping } from '../disk/disk.js';
import type { Device } from './device.js';
import type { FileNode } from './file-node.js';

/** Far smaller than a real page, so that a power cut can tear a few points apart. */
const PAGE_BYTES = 64;
const RUN_BYTES = 4096;

/** Stores into memory cannot be watched, so they become changes of the file whenever something could see them. */
export class SimulatedMapping implements FileMapping {
  readonly bytes: Buffer;

  constructor(
    private readonly node: FileNode,
    private readonly device: Device,
  ) {
    this.bytes = Buffer.from(new Uint8Array(node.bytes).buffer);
    node.mapping = this;
  }

  isIntact(): boolean {
    return this.node.mapping === this && [...this.device.tree.nodes()].includes(this.node);
  }

  unmap(): void {
    this.writeBack();
    if (this.node.mapping === this) this.node.mapping = undefined;
  }

  writeBack(): void {
    if (this.node.mapping !== this) return;
    const { bytes, node } = this;
    const differs = (start: number, length: number): boolean => {
      const end = Math.min(start + length, bytes.length);
      return start < end && bytes.compare(node.bytes, start, end, start, end) !== 0;
    };
    for (let run = 0; run < bytes.length; run += RUN_BYTES) {
      if (!differs(run, RUN_BYTES)) continue;
      for (let position = run; position < run + RUN_BYTES; position += PAGE_BYTES) {
        if (!differs(position, PAGE_BYTES)) continue;
        node.change(
          { position, bytes: new Uint8Array(bytes.subarray(position, position + PAGE_BYTES)) },
          node.modifiedMs,
        );
      }
    }
  }

  /** Someone has changed the file by a call. As on the real disk, a cut leaves plain memory of zeros. */
  follow(): void {
    if (this.node.bytes.length >= this.bytes.length) {
      this.bytes.set(this.node.bytes.subarray(0, this.bytes.length));
    } else {
      this.bytes.fill(0);
      this.node.mapping = undefined;
    }
  }
}
