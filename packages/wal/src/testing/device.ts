import type { FileNode } from './file-node.js';
import type { FileTree } from './file-tree.js';

/** The calls that are counted and can be made to fail. A call and its `Sync` twin share a name. */
export type DiskOperation =
  | 'open'
  | 'stat'
  | 'list'
  | 'makeDirectory'
  | 'rename'
  | 'link'
  | 'remove'
  | 'syncDirectory'
  | 'tryLock'
  | 'size'
  | 'read'
  | 'write'
  | 'truncate'
  | 'sync';

export interface DiskCall {
  readonly operation: DiskOperation;
  readonly path: string;
}

/** What the mounts of one simulated disk share. */
export interface Device {
  readonly tree: FileTree;
  readonly locked: Set<FileNode>;
  random(): number;
  now(): number;
  freeBytes(): number;
  /** Counts a call. Returns the error with which it must fail, if any. */
  admit(call: DiskCall): Error | undefined;
  ignoresSync(call: DiskCall): boolean;
}
