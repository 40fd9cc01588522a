// The service's worker, from its sources and on the checked build.

import process from 'node:process';
import { register } from 'tsx/esm/api';

register();
const { useCheckedKernels } = await import('../support/checked.js');
await useCheckedKernels(process.env.CHECKED_KERNELS);

export default (await import('../../server/http/work/worker.js')).default;
