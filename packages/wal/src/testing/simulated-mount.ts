import { resolve, sep } from 'node:path';
import type { Disk, DiskFile, FileLock, FileStatus } from '../disk/disk.js';
import type { Device } from './device.js';
import { FileNode } from './file-node.js';
import { DirectoryNode, namesIn, type Slot, systemError, type TreeNode } from './file-tree.js';
import { SimulatedFile } from './simulated-file.js';
import { SimulatedProcess } from './simulated-process.js';

/** One process's view of a simulated disk. */
export interface Mount extends Disk {
  /**
   * Ends the process as kill -9 does. Later and pending calls fail with `EKILLED` and change nothing, its locks
   * are free, and what it wrote stays, unsynced.
   */
  kill(): void;
  readonly isKilled: boolean;
  /** How many files it has opened and not closed. */
  readonly openFiles: number;
}

/** A plain object of closures, so that a test can replace one call with `{ ...mount, rename }`. */
export function createMount(device: Device): Mount {
  const { tree, locked } = device;
  const process = new SimulatedProcess(device);
  const locks = new Set<FileLock>();

  function put<T extends TreeNode | undefined>(slot: Slot, node: T): T {
    tree.edit([{ ...slot, node }], device.now());
    return node;
  }

  function existing(path: string, operation: string): Slot & { node: TreeNode } {
    const { node, ...place } = tree.slot(path, operation);
    if (!node) throw systemError('ENOENT', operation, path);
    return { ...place, node };
  }

  function directoryAt(path: string, operation: string): DirectoryNode {
    const node = tree.find(path) ?? existing(path, operation).node;
    if (node instanceof FileNode) throw systemError('ENOTDIR', operation, path);
    return node;
  }

  function open(path: string, mode: 'read' | 'create' | 'update'): DiskFile {
    process.enter({ operation: 'open', path });
    const slot = mode === 'create' ? tree.slot(path, 'open') : existing(path, 'open');
    if (mode === 'create' && slot.node) throw systemError('EEXIST', 'open', path);
    const node = slot.node ?? put(slot, new FileNode(device.now()));
    if (node instanceof DirectoryNode) throw systemError('EISDIR', 'open', path);
    return new SimulatedFile(process, node, path, mode !== 'read');
  }

  function stat(path: string): FileStatus | undefined {
    process.enter({ operation: 'stat', path });
    const node = tree.find(path);
    if (!node) return undefined;
    const { modifiedMs } = node;
    return node instanceof FileNode
      ? { isDirectory: false, sizeBytes: node.bytes.length, modifiedMs, inode: node.inode }
      : { isDirectory: true, sizeBytes: 0, modifiedMs };
  }

  function list(path: string): string[] {
    process.enter({ operation: 'list', path });
    return [...directoryAt(path, 'list').entries.keys()].sort();
  }

  function makeDirectory(path: string): void {
    process.enter({ operation: 'makeDirectory', path });
    const names = namesIn(path);
    let directory = tree.root;
    for (const [index, name] of names.entries()) {
      const node =
        directory.entries.get(name) ?? put({ directory, name, node: undefined }, new DirectoryNode(device.now()));
      if (node instanceof FileNode) throw systemError(index === names.length - 1 ? 'EEXIST' : 'ENOTDIR', 'mkdir', path);
      directory = node;
    }
  }

  function rename(from: string, to: string): void {
    process.enter({ operation: 'rename', path: from });
    const source = existing(from, 'rename');
    const target = tree.slot(to, 'rename');
    if (source.node === target.node) return;
    const code = resolve(to).startsWith(resolve(from) + sep) ? 'EINVAL' : obstacleToReplacing(target.node, source.node);
    if (code) throw systemError(code, 'rename', to);
    tree.edit(
      [
        { ...source, node: undefined },
        { ...target, node: source.node },
      ],
      device.now(),
    );
  }

  function link(from: string, to: string): void {
    process.enter({ operation: 'link', path: from });
    const { node } = existing(from, 'link');
    const target = tree.slot(to, 'link');
    if (target.node) throw systemError('EEXIST', 'link', to);
    if (node instanceof DirectoryNode) throw systemError('EPERM', 'link', from);
    put(target, node);
  }

  function removeSync(path: string): void {
    process.enter({ operation: 'remove', path });
    if (tree.find(path)) removeTree(tree.slot(path, 'remove'));
  }

  /** Name by name, as a real removal goes, so that a power cut can leave a part of a directory. */
  function removeTree(slot: Slot): void {
    const directory = slot.node;
    if (directory instanceof DirectoryNode) {
      for (const [name, node] of [...directory.entries]) removeTree({ directory, name, node });
    }
    put(slot, undefined);
  }

  function syncDirectory(path: string): Promise<void> {
    const call = { operation: 'syncDirectory', path } as const;
    const node = tree.find(path);
    const complete = node instanceof DirectoryNode ? tree.beginSync(node) : undefined;
    return process.later(() => {
      process.enter(call);
      if (!complete) throw systemError(node ? 'ENOTDIR' : 'ENOENT', 'syncDirectory', path);
      if (!device.ignoresSync(call)) complete();
    });
  }

  function tryLock(path: string): FileLock | undefined {
    process.enter({ operation: 'tryLock', path });
    const slot = tree.slot(path, 'open');
    const node = slot.node ?? put(slot, new FileNode(device.now()));
    if (node instanceof DirectoryNode) throw systemError('EISDIR', 'open', path);
    if (locked.has(node)) return undefined;
    const lock: FileLock = { release: () => void (locks.delete(lock) && locked.delete(node)) };
    locked.add(node);
    locks.add(lock);
    return lock;
  }

  return {
    open,
    stat,
    list,
    makeDirectory,
    rename,
    link,
    remove: (path) => process.later(() => removeSync(path)),
    removeSync,
    syncDirectory,
    tryLock,
    kill(): void {
      process.isKilled = true;
      for (const mapping of process.mappings) mapping.unmap();
      for (const lock of locks) lock.release();
    },
    get isKilled(): boolean {
      return process.isKilled;
    },
    get openFiles(): number {
      return process.isKilled ? 0 : process.openFiles;
    },
  };
}

function obstacleToReplacing(old: TreeNode | undefined, replacement: TreeNode): string | undefined {
  if (!old) return undefined;
  if (old instanceof FileNode) return replacement instanceof FileNode ? undefined : 'ENOTDIR';
  if (replacement instanceof FileNode) return 'EISDIR';
  return old.entries.size > 0 ? 'ENOTEMPTY' : undefined;
}
