export { DamagedFileError, NewerFormatError } from './errors.js';
export { bytesToText, joinKey, splitKey, textToBytes } from './format/keys.js';
