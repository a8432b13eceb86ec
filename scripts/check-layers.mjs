import { findBreaches } from './layers.mjs';
import { root } from './workspace.mjs';

const breaches = findBreaches(root);
console.log(breaches.join('\n') || 'Imports follow the layers.');
process.exitCode = breaches.length > 0 ? 1 : 0;
