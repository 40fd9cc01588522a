// Repairs pages by decoding them and encoding the payload again, so every checksum is checked.
// Parity pages and readings are repaired this way, since neither can be judged a page at a time.

import type { Parameters } from '../model/parameters.js';
import { Coder, Output } from './coder.js';
import { damaged, KEEP_ERASED } from './failures.js';
import { openFraming } from './table.js';

export class Rewriter extends Coder {
  readonly #decoder: Coder;
  /** It is made once the pages have shown their scheme. */
  #encoder: Coder | undefined;
  #hasEnded = false;

  constructor(parameters: Parameters) {
    const decoder = openFraming(parameters).decoder();
    super(decoder.layout, decoder.position, decoder.reader);
    this.#decoder = decoder;
    decoder.erased = [];
  }

  get unitBytes(): number {
    return this.#decoder.unitBytes;
  }

  override get batchBytes(): number {
    return this.#decoder.batchBytes;
  }

  override preview(input: Uint8Array): void {
    this.#decoder.preview?.(input);
  }

  take(input: Uint8Array, last: boolean, output: Output): number {
    const payload = new Output();
    let taken: number;
    try {
      taken = this.#decoder.take(input, last, payload);
    } catch (error) {
      // After a failure past the last frame, it is not known whether that frame's data came out.
      if (this.position.messagePages === undefined) this.#write(payload, output);
      throw error;
    }
    Object.assign(this.corrections, this.#decoder.corrections);
    this.#write(payload, output);
    return taken;
  }

  /** Encodes the payload, and puts back the erased pages that the decoder passed over. */
  #write(payload: Output, output: Output): void {
    const { parameters, code } = this.layout;
    const { scheme, messagePages } = this.position;
    if (!scheme) return;
    const encoder = (this.#encoder ??= openFraming({ ...parameters, scheme }).encoder());
    const [start, written] = [encoder.position.page, new Output()];
    if (!this.#hasEnded) encoder.take(payload.view(), messagePages !== undefined, written);
    this.#hasEnded = messagePages !== undefined;

    const pages = written.view();
    const erased = this.#decoder.erased?.splice(0) ?? [];
    const padding = this.#hasEnded ? erased.splice(0) : [];
    for (const run of erased) pages.set(run.pages, (run.firstPage - start) * code.pageBytes);
    output.append(pages);
    for (const { pages, firstPage } of padding) {
      if (!parameters.keepErased) throw this.#refusePadding(firstPage);
      output.append(pages);
    }
  }

  #refusePadding(firstPage: number): Error {
    const { layout } = this.#decoder;
    const pages = new Uint8Array(layout.code.pageBytes).fill(this.position.paddingByte ?? 0);
    return damaged(layout, { pages, firstPage, cause: '' }, { advice: KEEP_ERASED });
  }
}
