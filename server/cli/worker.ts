// A worker thread of `threads.ts`. It starts with the sizes that the planner found, says that it is
// ready, and then answers each part with its result.

import { parentPort, workerData } from 'node:worker_threads';
import { importSizings, loadKernels, type Part, runPart, type Sizings } from '../codec/internal.js';

await loadKernels();
importSizings(workerData as Sizings);
parentPort?.on('message', (part: Part) => {
  const result = runPart(part);
  parentPort?.postMessage(result, [result.input.buffer, result.output.buffer]);
});
parentPort?.postMessage('ready');
