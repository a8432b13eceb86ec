// The one seam to the file system. Failures are Node's system errors, with their `code`.
//
// Quick calls are synchronous, since the client must spool while its process exits.
// Calls that may wait for the device are asynchronous.

export interface Disk {
  /** `create` fails with EEXIST if the file is there; `read` and `update` fail with ENOENT if it is not. */
  open(path: string, mode: 'read' | 'create' | 'update'): DiskFile;
  /** Undefined if nothing is there. */
  stat(path: string): FileStatus | undefined;
  /** The names in a directory, sorted. */
  list(directory: string): string[];
  /** Makes missing parents too. Like a new file, it survives a power cut only once its parent is synced. */
  makeDirectory(path: string): void;
  /** Replaces `to` in one step. */
  rename(from: string, to: string): void;
  /** Gives a file a second name. */
  link(from: string, to: string): void;
  /** Removes a file, or a directory with all in it. A missing path is no error. */
  remove(path: string): Promise<void>;
  removeSync(path: string): void;
  /** Makes the directory's creations, renames and removals survive a power cut. */
  syncDirectory(path: string): Promise<void>;
  /**
   * Takes the exclusive lock on a file, creating it if need be. Undefined if it is held, by this process too.
   * The lock ends with its process, however that ends.
   */
  tryLock(path: string): FileLock | undefined;
}

export interface DiskFile {
  size(): number;
  /** Fills `into` and returns how many bytes that took, fewer only at the end of the file. */
  read(into: Uint8Array, position: number): Promise<number>;
  readSync(into: Uint8Array, position: number): number;
  /** Writes all of `bytes` or fails, and a failure may leave a part of them behind. */
  write(bytes: Uint8Array, position: number): Promise<void>;
  writeSync(bytes: Uint8Array, position: number): void;
  truncate(sizeBytes: number): void;
  /** Makes what was written survive a power cut. After a failure those bytes may be gone, even if a later call works. */
  sync(): Promise<void>;
  /** Calls that are under way finish first. A second close is harmless. */
  close(): void;
  /** Maps all of a file that is open for writing. Undefined where that cannot be done safely. */
  map?(): FileMapping | undefined;
}

export interface FileMapping {
  /**
   * A store here is in the file at once, as after `writeSync`. It never faults: if the file has been cut, or the disk
   * cannot take the store, all of these bytes turn into zeros that belong to no file.
   */
  readonly bytes: Uint8Array;
  /** False once the file is removed or cut, or stores are no longer safe. The file must still be open. */
  isIntact(): boolean;
  /** Nothing may touch `bytes` afterwards. A second call is harmless. */
  unmap(): void;
}

export interface FileStatus {
  readonly isDirectory: boolean;
  readonly sizeBytes: number;
  readonly modifiedMs: number;
  /** Tells a file that someone holds open from any other that takes its name. */
  readonly inode?: number;
}

export interface FileLock {
  release(): void;
}
