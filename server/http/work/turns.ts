// Shares the event loop among requests. A turn is one pass of the loop over the sockets.

/** Once jobs have taken this long in one turn, the rest wait for the next. */
const TURN_BUDGET_MS = 5;

let turn: Promise<void> | undefined;
let spentMs = 0;

/** Resolves, for all callers in their order, once the event loop has read every ready socket. */
export function nextTurn(): Promise<void> {
  return (turn ??= new Promise((resolve) => {
    setImmediate(() => {
      turn = undefined;
      spentMs = 0;
      resolve();
    });
  }));
}

/** Whether jobs must wait for the next turn. */
export function isTurnSpent(): boolean {
  return spentMs >= TURN_BUDGET_MS;
}

/** Runs `job` at once, and takes its time from this turn's budget. */
export function chargeTurn<Result>(job: () => Result): Result {
  // The budget is only renewed in a turn that someone has asked for.
  void nextTurn();
  const start = performance.now();
  try {
    return job();
  } finally {
    spentMs += performance.now() - start;
  }
}
