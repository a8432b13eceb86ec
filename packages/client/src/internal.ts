// For Marquise's own programs, which take credentials and tags alike. It may change in any release.
export { FOREIGN_SPOOL } from './options.js';
export { clientKeys, credentialsFor, readKeyFile, readText } from './programs/credentials.js';
export { readTagWords } from './programs/tag-words.js';
export { originInSpoolName } from './spool/layout.js';
