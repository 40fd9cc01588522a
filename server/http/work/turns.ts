// Shares the event loop among requests. A turn is one pass of the loop over the sockets.

/** Once a turn has taken this long, no further request or job starts until the next. */
const TURN_BUDGET_MS = 5;

let turn: Promise<void> | undefined;
let turnEnd: number | undefined;

/** Resolves, for all callers in their order, once the event loop has read every ready socket. */
export function nextTurn(): Promise<void> {
  return (turn ??= new Promise((resolve) => {
    setImmediate(() => {
      turn = turnEnd = undefined;
      resolve();
    });
  }));
}

/** Whether work must wait for the next turn. A turn's time runs from the first call in it. */
export function isTurnSpent(): boolean {
  // The budget is only renewed in a turn that someone has asked for.
  void nextTurn();
  const now = performance.now();
  return now > (turnEnd ??= now + TURN_BUDGET_MS);
}
