// For Marquise's own packages. It may change in any release.
export { showKeys, showProblem } from './rescue/show-problem.js';
