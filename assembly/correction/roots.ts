// Finds the roots of a polynomial f over GF(2^m) by factoring it. The cost goes with the square of
// its degree, where trying every element would cost its degree times the length of a codeword.
//
// 1. Squaring m times gives x², x⁴, … modulo f. The last of them is x again exactly if f is a
//    product of distinct linear factors, so a codeword that is past repair mostly ends here.
// 2. The trace Tr(y) = y + y² + y⁴ + … is 0 for half of the field, and 1 for the other half. So the
//    greatest common divisor of f and Tr(βx) has about half of f's roots.
// 3. Each part is split again, with β = 1, α, α², …, until it is linear or quadratic. Any two
//    elements differ in one of the first m such traces.
//
// Polynomials are arrays with the lowest coefficient first. A monic one may omit its leading 1.
//
// Source: Berlekamp, "Factoring polynomials over large finite fields", 1970.

import { allocateElements, elementAt, Field, setElement } from './field';

export class RootFinder {
  /** Monic factors side by side, which in the end are all linear, and so are the roots. */
  private readonly factors: usize;
  /** At index y² + y, one such y. It is zero where there is none. */
  private readonly quadraticRoots: usize;
  /** The logarithms of x^2i mod f, for each i with 2i from the degree up. */
  private readonly squareLogs: usize;
  /** The logarithms of x^(2^i) mod f, for each i below m. */
  private readonly powerLogs: usize;
  /** Tr(α^i · x) mod f, for each i below `traceCount`. */
  private readonly traces: usize;
  private readonly dividend: usize;
  private readonly divisor: usize;
  private readonly divisorLogs: usize;
  private degree: i32 = 0;
  private traceCount: i32 = 0;

  constructor(
    private readonly field: Field,
    maxDegree: i32,
  ) {
    this.factors = allocateElements(maxDegree);
    this.quadraticRoots = allocateElements(field.order + 1);
    this.squareLogs = allocateElements((maxDegree >> 1) * maxDegree);
    this.powerLogs = allocateElements(field.bits * maxDegree);
    this.traces = allocateElements(field.bits * maxDegree);
    this.dividend = allocateElements(2 * maxDegree);
    this.divisor = allocateElements(maxDegree + 1);
    this.divisorLogs = allocateElements(maxDegree + 1);
    for (let y = 2; y < field.order; y += 2) {
      setElement(this.quadraticRoots, field.multiply(y, y) ^ y, y);
    }
  }

  /**
   * Takes a monic polynomial with its highest coefficient first. Returns whether it has as many
   * distinct roots as its degree, none of them zero.
   */
  find(coefficients: usize, degree: i32): bool {
    assert(degree > 0 && elementAt(coefficients, 0) == 1);
    if (!elementAt(coefficients, degree)) return false;
    for (let index = 0; index < degree; index++) {
      setElement(this.factors, index, elementAt(coefficients, degree - index));
    }
    if (degree <= 2) return degree == 1 || this.solveQuadratic(this.factors);
    this.degree = degree;
    this.traceCount = 0;
    this.findSquares();
    if (!this.findPowers()) return false;
    this.split(this.factors, degree, 0);
    return true;
  }

  root(index: i32): i32 {
    return elementAt(this.factors, index);
  }

  /** Replaces x² + ax + b by its roots. With x = ay, they solve y² + y = b / a². */
  private solveQuadratic(factor: usize): bool {
    const field = this.field;
    const a = elementAt(factor, 1);
    if (!a) return false;
    const sum = field.logOfQuotient(field.log(elementAt(factor, 0)), field.wrap(2 * field.log(a)));
    const root = field.multiply(a, elementAt(this.quadraticRoots, field.power(sum)));
    setElement(factor, 0, root);
    setElement(factor, 1, root ^ a);
    return root != 0;
  }

  /** One of several polynomials modulo f that lie side by side. @inline */
  private residue(residues: usize, index: i32): usize {
    return residues + ((index * this.degree) << 1);
  }

  /** Works out `squareLogs`. The power of x slides down its buffer, which multiplies it by x. */
  private findSquares(): void {
    const field = this.field;
    const degree = this.degree;
    let power = this.residue(this.dividend, 1);
    let row = this.squareLogs;
    field.takeLogs(this.divisorLogs, this.factors, degree);
    memory.copy(power, this.factors, degree << 1);
    for (let exponent = degree; ; exponent++) {
      if (!(exponent & 1)) {
        field.takeLogs(row, power, degree);
        row += degree << 1;
      }
      if (exponent == 2 * degree - 2) return;
      power -= 2;
      setElement(power, 0, 0);
      field.addScaled(power, this.divisorLogs, degree, field.log(elementAt(power, degree)));
    }
  }

  /** Works out `powerLogs`, and returns whether one more squaring gives x. */
  private findPowers(): bool {
    const field = this.field;
    const degree = this.degree;
    const half = (degree + 1) >> 1;
    const power = this.dividend;
    memory.fill(power, 0, degree << 1);
    setElement(power, 1, 1);
    for (let index = 0; index < field.bits; index++) {
      const logs = this.residue(this.powerLogs, index);
      field.takeLogs(logs, power, degree);
      // A square is the sum of the squares of its terms. A wide store also clears an odd term.
      for (let term = 0; term < half; term++) {
        store<u32>(power + (term << 2), field.power(2 * elementAt(logs, term)));
      }
      for (let term = half; term < degree; term++) {
        const log = elementAt(logs, term);
        if (log >= field.order) continue;
        const square = this.residue(this.squareLogs, term - half);
        field.addScaled(power, square, degree, field.wrap(2 * log));
      }
    }
    return degreeOf(power, degree - 1) == 1 && !elementAt(power, 0) && elementAt(power, 1) == 1;
  }

  /** Tr(α^index · x) mod f. The traces are first asked for in order. */
  private trace(index: i32): usize {
    const field = this.field;
    assert(index <= this.traceCount && index < field.bits);
    const trace = this.residue(this.traces, index);
    if (index < this.traceCount) return trace;
    this.traceCount++;
    memory.fill(trace, 0, this.degree << 1);
    for (let term = 0, scale = index; term < field.bits; term++, scale = field.wrap(2 * scale)) {
      field.addScaled(trace, this.residue(this.powerLogs, term), this.degree, scale);
    }
    return trace;
  }

  /** Replaces a factor of f by its roots, which agree in the traces before `traceIndex`. */
  private split(factor: usize, degree: i32, traceIndex: i32): void {
    while (degree > 2) {
      const part = this.splitOnce(factor, degree, this.trace(traceIndex++));
      this.split(factor, part, traceIndex);
      factor += part << 1;
      degree -= part;
    }
    if (degree == 2) this.solveQuadratic(factor);
  }

  /**
   * Replaces a factor by its greatest common divisor with a trace, and then the rest of it.
   * Returns the degree of that divisor, which may be 0 or all of `degree`.
   */
  private splitOnce(factor: usize, degree: i32, trace: usize): i32 {
    const field = this.field;
    let dividend = this.dividend;
    let divisor = this.divisor;
    let dividendDegree = this.degree - 1;
    let part = degree;
    memory.copy(dividend, trace, this.degree << 1);
    copyMonic(divisor, factor, degree);
    // This is Euclid's algorithm.
    while (part > 0) {
      this.divide(dividend, dividendDegree, divisor, part);
      const remainder = dividend;
      const remainderDegree = degreeOf(remainder, part - 1);
      if (remainderDegree < 0) break;
      dividend = divisor;
      dividendDegree = part;
      divisor = remainder;
      part = remainderDegree;
    }
    if (part == 0 || part == degree) return part;

    const inverse = field.power(field.order - field.log(elementAt(divisor, part)));
    for (let index = 0; index <= part; index++) {
      setElement(divisor, index, field.multiply(elementAt(divisor, index), inverse));
    }
    copyMonic(dividend, factor, degree);
    this.divide(dividend, degree, divisor, part);
    memory.copy(dividend, divisor, part << 1);
    memory.copy(factor, dividend, degree << 1);
    return part;
  }

  /**
   * Leaves the remainder in `dividend`, and above it the quotient times the leading coefficient.
   */
  private divide(dividend: usize, dividendDegree: i32, divisor: usize, degree: i32): void {
    const field = this.field;
    const logs = this.divisorLogs;
    field.takeLogs(logs, divisor, degree + 1);
    for (let shift = dividendDegree - degree; shift >= 0; shift--) {
      const top = elementAt(dividend, shift + degree);
      if (!top) continue;
      const scale = field.logOfQuotient(field.log(top), elementAt(logs, degree));
      field.addScaled(dividend + (shift << 1), logs, degree, scale);
    }
  }
}

/** The degree of a polynomial whose degree is at most `bound`, or −1 if it is zero. */
function degreeOf(polynomial: usize, bound: i32): i32 {
  while (bound >= 0 && !elementAt(polynomial, bound)) bound--;
  return bound;
}

/** Copies a monic polynomial, and writes out its leading 1. */
function copyMonic(to: usize, from: usize, degree: i32): void {
  memory.copy(to, from, degree << 1);
  setElement(to, degree, 1);
}
