// For Marquise's own programs, which take credentials and tags alike. It may change in any release.
export { clientKeys, credentialsFor, readKeyFile, readText } from './programs/credentials.js';
export { readTagWords } from './programs/tag-words.js';
