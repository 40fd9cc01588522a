import { randomBytes } from '../support/payloads.js';

function mix(value: number): number {
  let z = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
  return (z ^ (z >>> 16)) >>> 0;
}

/** The choices of one case, which follow from a seed and the case's number alone. */
export class Random {
  #count = 0;
  readonly #key: number;

  constructor(seed: number, index = 0) {
    this.#key = mix(mix(seed + 1) + index);
  }

  word(): number {
    return mix(mix(++this.#count) ^ this.#key);
  }

  below(count: number): number {
    return Math.floor((this.word() / 2 ** 32) * count);
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + this.below(Math.max(0, most - least) + 1);
  }

  /** Like `between`, but often at or next to an end. */
  edgy(least: number, most: number): number {
    const step = this.below(Math.min(3, Math.max(0, most - least) + 1));
    return this.pick([least + step, Math.max(least, most - step), this.between(least, most)]);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices.at(this.below(choices.length)) as T;
  }

  bytes(length: number): Uint8Array<ArrayBuffer> {
    return randomBytes(length, this.word());
  }

  /** `bytes` as a stream, cut at random places. */
  async *chunks(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    const most = 1 + (bytes.length >> this.below(5));
    for (let at = 0; at < bytes.length;) yield bytes.subarray(at, (at += this.between(0, most)));
  }
}
