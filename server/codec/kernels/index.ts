export { loadKernels } from './module.js';
export { markParityCells } from './repairer.js';
export { describeViolation, verifyPages } from './verify.js';
