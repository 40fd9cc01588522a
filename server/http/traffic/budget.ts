import { refusal } from '../problems.js';

/** What a request costs apart from its bodies. It also bounds how many can wait for a worker. */
const OVERHEAD_BYTES = 16 << 10;
const SMALL_CLAIM_BYTES = 256 << 10;
/** Room past the limit for small claims alone, so that large ones cannot shut them out. */
const SMALL_RESERVE_BYTES = 16 << 20;

const isLarge = (bytes: number) => bytes > SMALL_CLAIM_BYTES;

/** The memory that requests and their responses may hold between them. */
export class Budget {
  used = 0;
  #largeClaims = 0;

  constructor(readonly limit: number) {}

  /** Swaps a claim of `held` bytes for one that fits bodies of `bytes`, and returns its size. */
  claim(held: number, bytes: number): number {
    const wanted = OVERHEAD_BYTES + bytes;
    if (wanted > held && !this.#hasRoom(held, wanted)) {
      throw refusal('overloaded', 'The service is full. Try again after Retry-After seconds.');
    }
    this.release(held);
    this.used += wanted;
    if (isLarge(wanted)) this.#largeClaims++;
    return wanted;
  }

  release(held: number): void {
    this.used -= held;
    if (isLarge(held)) this.#largeClaims--;
  }

  #hasRoom(held: number, wanted: number): boolean {
    const total = this.used - held + wanted;
    if (!isLarge(wanted)) return total <= this.limit + SMALL_RESERVE_BYTES;
    // A lone large request passes whatever its size, since no retry would find more room.
    return total <= this.limit || this.#largeClaims === Number(isLarge(held));
  }
}
