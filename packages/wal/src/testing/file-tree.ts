import { resolve, sep } from 'node:path';
import { FileNode } from './file-node.js';

export class DirectoryNode {
  entries = new Map<string, TreeNode>();
  readonly durableEntries = new Map<string, TreeNode>();

  constructor(public modifiedMs: number) {}
}

export type TreeNode = FileNode | DirectoryNode;

/** A name in a directory, and what it stands for. */
export interface Slot {
  readonly directory: DirectoryNode;
  readonly name: string;
  readonly node: TreeNode | undefined;
}

/** Slots that change together or not at all, as the two of a rename do. */
type Edit = readonly Slot[];

export function systemError(code: string, operation: string, path: string): Error {
  const message = `${code}: simulated failure, ${operation} '${path}'`;
  return Object.assign(new Error(message), { code, syscall: operation, path });
}

export function namesIn(path: string): string[] {
  return resolve(path).split(sep).slice(1).filter(Boolean);
}

/** The names of a simulated disk, and which changes to them have not reached the device. */
export class FileTree {
  readonly root = new DirectoryNode(0);
  #unsynced: Edit[] = [];

  find(path: string): TreeNode | undefined {
    let node: TreeNode | undefined = this.root;
    for (const name of namesIn(path)) node = node instanceof DirectoryNode ? node.entries.get(name) : undefined;
    return node;
  }

  /** Fails unless the parent directory exists. */
  slot(path: string, operation: string): Slot {
    const names = namesIn(path);
    const name = names.pop();
    if (name === undefined) throw systemError('EISDIR', operation, path);
    let directory = this.root;
    for (const parent of names) {
      const node = directory.entries.get(parent);
      if (!(node instanceof DirectoryNode)) throw systemError(node ? 'ENOTDIR' : 'ENOENT', operation, path);
      directory = node;
    }
    return { directory, name, node: directory.entries.get(name) };
  }

  edit(edit: Edit, nowMs: number): void {
    for (const slot of edit) {
      assign(slot.directory.entries, slot);
      slot.directory.modifiedMs = nowMs;
    }
    this.#unsynced.push(edit);
  }

  /** Returns the step that completes a sync. It covers only the edits made before it began. */
  beginSync(directory: DirectoryNode): () => void {
    const covered = new Set(this.#unsynced.filter((edit) => edit.some((slot) => slot.directory === directory)));
    return () => this.#persist((edit) => covered.has(edit));
  }

  powerCut(random: () => number): void {
    const survivalChance = [0, 0.5, 0.5, 1][Math.floor(random() * 4)];
    this.#persist(() => random() < survivalChance);
    this.#unsynced = [];
    for (const node of this.nodes()) {
      if (node instanceof FileNode) node.powerCut(random);
      else node.entries = new Map(node.durableEntries);
    }
  }

  /** Each node once, however many names it has. A directory's entries are read after it is yielded. */
  *nodes(): Generator<TreeNode, void> {
    const found = new Set<TreeNode>([this.root]);
    for (const node of found) {
      yield node;
      if (node instanceof DirectoryNode) for (const child of node.entries.values()) found.add(child);
    }
  }

  /** Edits of different names reach the device in any order, but an edit brings the earlier ones of its names along. */
  #persist(isChosen: (edit: Edit) => boolean): void {
    const names = new Map<DirectoryNode, Set<string>>();
    const persisted: Edit[] = [];
    const rest: Edit[] = [];
    for (const edit of this.#unsynced.toReversed()) {
      if (isChosen(edit) || edit.some(({ directory, name }) => names.get(directory)?.has(name))) {
        persisted.push(edit);
        for (const { directory, name } of edit)
          names.set(directory, (names.get(directory) ?? new Set<string>()).add(name));
      } else {
        rest.push(edit);
      }
    }
    for (const slot of persisted.reverse().flat()) assign(slot.directory.durableEntries, slot);
    this.#unsynced = rest.reverse();
  }
}

function assign(entries: Map<string, TreeNode>, { name, node }: Slot): void {
  if (node) entries.set(name, node);
  else entries.delete(name);
}
