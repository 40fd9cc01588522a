let next: Promise<void> | undefined;

/**
 * Resolves, for all who ask meanwhile, once the event loop has read every socket that is ready.
 * Small requests are then parsed together, coded together and answered together, so each stage
 * finds its code and tables in the cache. A lone request waits for nothing.
 */
export function nextTurn(): Promise<void> {
  return (next ??= new Promise((resolve) => {
    setImmediate(() => {
      next = undefined;
      resolve();
    });
  }));
}
