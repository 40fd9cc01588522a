export { UNAVAILABLE_CAUSES } from './reasons.js';
export { exportSizings, importSizings, isPlanned, type Sizings } from './sizing.js';
