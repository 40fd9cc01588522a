// Arithmetic in GF(2^m), by tables of logarithms and powers of α, a root of the field's polynomial.
//
// An element is a 16-bit integer whose bit i is the coefficient of α^i. Zero has a logarithm too,
// so large that any sum with it falls among zeros in the table of powers. Products need no branch.

import { allocate } from '../bits/memory';

export const MIN_FIELD_BITS = 5;
export const MAX_FIELD_BITS = 15;

/** Format (The BCH code): a primitive polynomial of each degree from `MIN_FIELD_BITS` up. */
const POLYNOMIALS = memory.data<u16>([
  0x25, 0x43, 0x83, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x402b, 0x8003,
]);

/** An array of elements, or of their logarithms. */
export function allocateElements(count: i32): usize {
  return allocate(count << 1);
}

export function elementAt(elements: usize, index: i32): i32 {
  return load<u16>(elements + (index << 1));
}

export function setElement(elements: usize, index: i32, value: i32): void {
  store<u16>(elements + (index << 1), value);
}

export class Field {
  /** The number of elements other than zero. Exponents count modulo this. */
  readonly order: i32;
  /** Holds the powers twice over, and then zeros, so that any two logarithms may be added. */
  readonly powers: usize;
  readonly logs: usize;

  constructor(readonly bits: i32) {
    assert(bits >= MIN_FIELD_BITS && bits <= MAX_FIELD_BITS);
    const order = (1 << bits) - 1;
    const polynomial = elementAt(POLYNOMIALS, bits - MIN_FIELD_BITS);
    const powers = allocateElements(4 * order + 1);
    const logs = allocateElements(order + 1);
    for (let exponent = 0, power = 1; exponent < order; exponent++) {
      setElement(powers, exponent, power);
      setElement(powers, exponent + order, power);
      setElement(logs, power, exponent);
      power = (power << 1) ^ (polynomial & -(power >> (bits - 1)));
    }
    setElement(logs, 0, 2 * order);
    this.order = order;
    this.powers = powers;
    this.logs = logs;
  }

  /** @inline */
  power(exponent: i32): i32 {
    return elementAt(this.powers, exponent);
  }

  /** @inline */
  log(element: i32): i32 {
    return elementAt(this.logs, element);
  }

  /** Brings an exponent below twice the order to below the order. @inline */
  wrap(exponent: i32): i32 {
    return <i32>min(<u32>exponent, <u32>(exponent - this.order));
  }

  /** @inline */
  multiply(a: i32, b: i32): i32 {
    return this.power(this.log(a) + this.log(b));
  }

  /** The logarithm of a quotient, from those of two elements other than zero. @inline */
  logOfQuotient(dividendLog: i32, divisorLog: i32): i32 {
    return this.wrap(dividendLog + this.order - divisorLog);
  }

  /** Writes the logarithms of `count` elements, at least one. `to` may be `from`. @inline */
  takeLogs(to: usize, from: usize, count: i32): void {
    assert(count > 0);
    const logs = this.logs;
    const end = to + (count << 1);
    do {
      store<u16>(to, elementAt(logs, load<u16>(from)));
      from += 2;
    } while ((to += 2) < end);
  }

  /** Adds α^`exponent` times each of `count` elements, given as logarithms, to `to`. @inline */
  addScaled(to: usize, logs: usize, count: i32, exponent: i32): void {
    assert(count > 0 && exponent <= 2 * this.order);
    const scaled = this.powers + (exponent << 1);
    const end = to + (count << 1);
    do {
      store<u16>(to, load<u16>(to) ^ elementAt(scaled, load<u16>(logs)));
      logs += 2;
    } while ((to += 2) < end);
  }
}
