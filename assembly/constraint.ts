// What a page must keep. `server/codec/model/constraint.ts` has the same types under the same
// names.

/** The size of a page, in cells. */
export class Shape {
  constructor(
    readonly rows: i32,
    readonly columns: i32,
  ) {}

  get cells(): i32 {
    return this.rows * this.columns;
  }

  /** The bytes of a row as it is stored. */
  get rowBytes(): i32 {
    return (this.columns + 7) >> 3;
  }

  get pageBytes(): i32 {
    return this.rows * this.rowBytes;
  }
}

/** The least and the most weight, or number of transitions, both inclusive. */
export class Limits {
  constructor(
    readonly min: i32,
    readonly max: i32,
  ) {}

  get spread(): i32 {
    return this.max - this.min;
  }
}

/** What the limits apply to, numbered as `CONSTRAINT_KINDS` in the library. */
export enum ConstraintKind {
  Lines,
  Subarrays,
  Transitions,
}

export class Constraint {
  constructor(
    readonly kind: ConstraintKind,
    readonly shape: Shape,
    /** The side of a subarray, or 0 when rows and columns are constrained. */
    readonly m: i32,
    /** Each row's limits, or each subarray's. */
    readonly limits: Limits,
    /** Each column's limits. With subarrays, they repeat `limits`. */
    readonly columnLimits: Limits,
  ) {}
}
