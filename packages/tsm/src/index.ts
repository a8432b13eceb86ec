export { DamagedFileError, NewerFormatError } from './errors.js';
export {
  type Digest,
  type DigestBlock,
  type DigestKey,
  type DigestManifest,
  type DigestOptions,
  readDigest,
} from './format/digest.js';
export { bytesToText, joinKey, splitKey, textToBytes } from './format/keys.js';
export { type BackupShard, type PortableBackupOptions, writePortableBackup } from './format/portable-backup.js';
export { type TsmBlock, TsmFile, type TsmKey } from './format/tsm-file.js';
