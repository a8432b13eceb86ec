// For Marquise's own packages. It may change in any release.
export { type Migration, type Place, withMigration } from './migration.js';
