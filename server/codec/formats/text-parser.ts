// Reads text a piece at a time. It cuts the text into lines, and leaves those to a `Table`. A page
// ends after its cells, whatever blank lines say.

import { decoderFor, type PieceDecoder } from '../model/characters.js';
import { badInput, type PageParser } from './format.js';
import type { Table } from './text-table.js';

/** Ten times the widest row in numpy's default notation. */
const MAX_LINE_LENGTH = 1 << 20;

export class TextParser implements PageParser {
  #decode: PieceDecoder | undefined;
  #unfinished = '';
  #endedInReturn = false;
  #lines = 0;

  constructor(readonly table: Table) {}

  take(piece: Uint8Array, last: boolean): Uint8Array {
    const lines = this.#completeLines(piece, last);
    this.#lines += lines.length;
    const output = this.table.take(lines, piece.length);
    if (last) this.table.finish();
    return output;
  }

  #completeLines(piece: Uint8Array, last: boolean): string[] {
    this.#decode ??= decoderFor(piece);
    const text = this.#decode(piece, last);
    const splitsLineEnd = this.#endedInReturn && text.startsWith('\n');
    this.#endedInReturn = text.endsWith('\r');
    const lineEnd = !text.includes('\r') ? '\n' : text.includes('\n') ? /\r\n?|\n/ : '\r';
    const lines = text.slice(splitsLineEnd ? 1 : 0).split(lineEnd);
    lines[0] = this.#unfinished + lines[0];
    if (lines[0].length > MAX_LINE_LENGTH) {
      const cure = 'Put each row on its own line.';
      throw badInput(`Line ${this.#lines + 1} has over ${MAX_LINE_LENGTH} characters. ${cure}`);
    }
    this.#unfinished = last ? '' : (lines.pop() ?? '');
    return lines;
  }
}
