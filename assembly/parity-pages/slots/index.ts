// Parity pages under each kind of limit.

import { Constraint, ConstraintKind } from '../../constraint';
import { LinePage, lineSlots } from './lines';
import { ParityPage } from './parity-page';
import { SubarrayPage, subarraySlots } from './subarrays';
import { TransitionPage, transitionSlots } from './transitions';

export { ParityPage };

/** Format (Slots): limits that leave fewer slots have no parity pages. */
const MIN_SLOTS = 64;

/** The slots of a parity page, or 0 if these limits have no such pages. It allocates nothing. */
export function slotsPerPage(constraint: Constraint): i32 {
  if (constraint.limits.spread < 0 || constraint.columnLimits.spread < 0) return 0;
  let slots: i32;
  if (constraint.kind == ConstraintKind.Lines) slots = lineSlots(constraint);
  else if (constraint.kind == ConstraintKind.Subarrays) slots = subarraySlots(constraint);
  else slots = transitionSlots(constraint);
  return slots < MIN_SLOTS ? 0 : slots;
}

/** Makes every allocation that writing and reading need. */
export function newParityPage(constraint: Constraint): ParityPage {
  assert(slotsPerPage(constraint) > 0);
  if (constraint.kind == ConstraintKind.Lines) return new LinePage(constraint);
  if (constraint.kind == ConstraintKind.Subarrays) return new SubarrayPage(constraint);
  return new TransitionPage(constraint);
}
