// For Marquise's own packages. It may change in any release.
export { type Migration, withMigration } from './migration.js';
