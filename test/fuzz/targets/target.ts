import type { Random } from '../random.js';

/**
 * Makes one case from `random` and throws if it finds a fault. It tells `note` what it is about to
 * try, and returns how the product answered, for the run's tally.
 */
export type Target = (random: Random, note: (facts: unknown) => void) => Promise<string>;
