// The file `names` holds the names that origins were derived from:
//
//   | version u8 = 1 | CRC-32 of all but itself, u32 LE | the names in UTF-8, each ended by a line feed ... |
//
// The checksum covers the version too, so that a flipped bit does not pass for a newer format.
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { type Logger, type Origin, originFor } from '@marquise/types';
import { OriginNames, SerialQueue, viewOf } from '@marquise/types/internal';
import { type Disk, NewerFormatError, readFile, writeFileAtomically } from '@marquise/wal';

const NAMES = 'names';
const VERSION = 1;
const HEADER_BYTES = 5;
const LOST_NAMES =
  'The names of origins are unreadable. No point is lost, and each name is recorded again when a client next writes to it.';

export class NamesFile {
  readonly #writes = new SerialQueue();

  private constructor(
    private readonly disk: Disk,
    private readonly path: string,
    /** Only those that are on disk. */
    private names: OriginNames,
  ) {}

  /** It writes nothing. */
  static read(disk: Disk, directory: string, logger: Logger): NamesFile {
    const path = join(directory, NAMES);
    const names = load(disk, path);
    if (!names) logger.warn(`${path} is damaged. ${LOST_NAMES}`);
    return new NamesFile(disk, path, names ?? new OriginNames());
  }

  get all(): Map<Origin, string> {
    return new Map(this.names);
  }

  record(name: string): Promise<void> {
    return this.#writes.run(async () => {
      if (this.names.has(originFor(name))) return;
      const names = OriginNames.of([...this.names.values(), name]);
      await writeFileAtomically(this.disk, this.path, encode(names));
      this.names = names;
    });
  }

  /** Resolves once the names that are being recorded are. */
  idle(): Promise<void> {
    return this.#writes.run(async () => {});
  }

  verify(): { path: string; offset: number; problem: string }[] {
    return load(this.disk, this.path) ? [] : [{ path: this.path, offset: 0, problem: LOST_NAMES }];
  }

  async copyTo(directory: string): Promise<void> {
    // The owner may have recorded more since a read-only vault was opened.
    const names = load(this.disk, this.path) ?? this.names;
    if (names.size > 0) await writeFileAtomically(this.disk, join(directory, NAMES), encode(names));
  }
}

function checksumOf(bytes: Uint8Array): number {
  return crc32(bytes.subarray(HEADER_BYTES), crc32(bytes.subarray(0, 1)));
}

function encode(names: OriginNames): Uint8Array {
  const text = Array.from(names.values(), (name) => `${name}\n`).join('');
  const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES, VERSION), Buffer.from(text)]);
  bytes.writeUInt32LE(checksumOf(bytes), 1);
  return bytes;
}

/** Undefined if the file is damaged. */
function load(disk: Disk, path: string): OriginNames | undefined {
  const bytes = readFile(disk, path);
  if (!bytes) return new OriginNames();
  if (bytes.length < HEADER_BYTES || viewOf(bytes).getUint32(1, true) !== checksumOf(bytes)) return undefined;
  if (bytes[0] > VERSION) throw new NewerFormatError(path, bytes[0]);
  return OriginNames.of(Buffer.from(bytes.subarray(HEADER_BYTES)).toString().split('\n'));
}
