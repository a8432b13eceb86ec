// The names in a shard's folder.
//
//   000000008-000000002.tsm         generation 8, sequence 2
//   000000008-000000002.tombstone   what is deleted from that file
//   000000008-000000002.tsm.bad     set aside as unreadable
//   *.tmp                           unfinished

export const TEMPORARY_SUFFIX = '.tmp';
export const BAD_SUFFIX = '.bad';
export const DIGEST_FILE_NAME = 'digest.tsd';

/** Of two files that hold the same point, the one with the higher generation, then sequence, wins. */
export interface TsmFileId {
  readonly generation: number;
  readonly sequence: number;
}

export function formatTsmFileName({ generation, sequence }: TsmFileId): string {
  return `${String(generation).padStart(9, '0')}-${String(sequence).padStart(9, '0')}.tsm`;
}

/** Undefined for any other name, such as that of a temporary or bad file. */
export function parseTsmFileName(name: string): TsmFileId | undefined {
  const match = /^(\d{1,15})-(\d{1,15})\.tsm$/.exec(name);
  return match ? { generation: Number(match[1]), sequence: Number(match[2]) } : undefined;
}

/** Sorts files from the lowest precedence to the highest. */
export function compareTsmFileIds(a: TsmFileId, b: TsmFileId): number {
  return a.generation - b.generation || a.sequence - b.sequence;
}

/** The tombstone file of a TSM file, which keeps its name when the TSM file is set aside. */
export function tombstonePathOf(tsmPath: string): string {
  return `${tsmPath.replace(/\.tsm(\.bad)?$/, '')}.tombstone`;
}
