export { type StoreCheck, storeChecks } from './checks.js';
export type { StoreSubject } from './trial.js';
