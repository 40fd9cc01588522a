/** The shortest of many runs, in seconds. The rest were disturbed, or not yet optimised. */
export function bestTime(run: () => unknown, budgetSeconds: number, leastRuns = 8): number {
  const end = performance.now() + 1000 * budgetSeconds;
  let best = Infinity;
  for (let runs = 0; runs < leastRuns || performance.now() < end; runs++) {
    const start = performance.now();
    run();
    best = Math.min(best, performance.now() - start);
  }
  return best / 1000;
}
