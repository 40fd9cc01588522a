// A table of bits. Lines that are plainly rows are copied, and every other line is left to `Table`.

import { packRows } from '../kernels/digits.js';
import { ZERO } from '../model/characters.js';
import { type EvengridError, quote } from '../model/errors.js';
import { polarityAdvice, READINGS_ADVICE } from './format.js';
import { isReading } from './text-numbers.js';
import { cellsOf, describeNonText, digitOf, digitsOf, isNumeric, isRun } from './text-row.js';
import { Table } from './text-table.js';

/** An index counts 0, 1, 2. A column that has three bits before any other label is cells. */
const MAX_BIT_LABELS = 2;
const PLAIN_SEPARATORS = ', \t;';

export class BitTable extends Table {
  /** The digits of this piece, after those of a row that the last one left unfinished. */
  #digits = new Uint8Array(0);
  #length = 0;
  /** The refusal of the first row as too wide, held while its first cell may prove to be a label. */
  #widthFault: EvengridError | undefined;
  #bitLabels = 0;

  take(lines: string[], length: number): Uint8Array {
    const { columns } = this.shape;
    // Only the first line can have begun in an earlier piece.
    const digits = new Uint8Array(this.#length + length + columns);
    digits.set(this.#digits);
    this.#digits = digits;
    for (const line of lines) {
      this.lineNumber++;
      if (line && !this.#takePlain(line)) this.readLine(line);
    }
    const whole = this.#length - (this.#length % columns);
    this.#digits = digits.subarray(whole, this.#length);
    this.#length -= whole;
    return packRows(digits.subarray(0, whole), columns);
  }

  override finish(): void {
    if (this.#widthFault && this.#bitLabels) throw this.#widthFault;
    super.finish();
  }

  protected split(line: string): string[] {
    return cellsOf(line, this.shape.columns);
  }

  protected isValue(cell: string): boolean {
    return isNumeric(cell);
  }

  protected isLoneCell(cell: string): boolean {
    return digitOf(cell) !== undefined;
  }

  protected addRow(cells: string[]): void {
    const { columns } = this.shape;
    if (!this.cellCount && !this.hasIndex && cells.length === columns + 1) this.#tryIndex(cells);
    const labels = this.hasIndex ? 1 : 0;
    if (labels) this.#takeLabel(cells);
    const row = isRun(cells) && !labels ? (cells[0] as string) : digitsOf(cells.slice(labels));
    if (row.length < cells.length - labels) throw this.stray(cells, labels + row.length);
    if (row.length !== columns) {
      const mayBeNumber = !this.cellCount && isRun(cells) && row.startsWith('1');
      throw this.wrongWidth(row.length, mayBeNumber ? ` ${READINGS_ADVICE}` : '');
    }
    copyPlainRow(row, columns, this.#digits, this.#length);
    this.#length += columns;
  }

  protected addCell(cells: string[], index: number): void {
    const digit = digitOf(cells[index] as string);
    if (!digit) throw this.stray(cells, index);
    this.#digits[this.#length++] = digit.charCodeAt(0);
  }

  protected addBlank(): number {
    return 0;
  }

  protected stray(cells: string[], index = digitsOf(cells).length): EvengridError {
    const cell = cells[index] ?? '';
    const nonText = describeNonText(cells, index);
    if (nonText) return this.refuse(nonText);
    const mayBeRun = cells.length === 1 && (cell.length === this.shape.columns || !isReading(cell));
    const run = mayBeRun ? /^([01]{2,})([^01])/u.exec(cell) : null;
    const [position, found] = run ? [run[1]?.length ?? 0, run[2] ?? ''] : [index, cell];
    const isHeading = /^\p{L}/u.test(cell) && !cells.some(digitOf) && !isReading(cell);
    let cure = isHeading ? ' If the line is a heading, start it with #.' : polarityAdvice(+cell);
    const isAnalog = (each: string) => isReading(each) && /\d|inf/i.test(each) && !digitOf(each);
    if (!isHeading && cells.slice(index).some(isAnalog)) cure += ` ${READINGS_ADVICE}`;
    return this.refuse(
      `, cell ${position + 1} must be 0 or 1, but it is ${found ? quote(found) : 'empty'}.${cure}`,
    );
  }

  /** Takes a line of nothing but its digits and single separators. Says whether it was one. */
  #takePlain(line: string): boolean {
    if (this.hasIndex || this.layout === 'address') return false;
    const cells = this.layout === 'cell' ? 1 : this.shape.columns;
    if (!copyPlainRow(line, cells, this.#digits, this.#length)) return false;
    this.layout ??= 'row';
    this.#length += cells;
    this.count(cells);
    return true;
  }

  /** A first row with one cell too many has a label, unless the next rows show otherwise. */
  #tryIndex(cells: string[]): void {
    const isLabelled = digitsOf(cells.slice(1)).length === this.shape.columns;
    if (!isLabelled && !this.heading) return;
    this.#widthFault = this.wrongWidth(cells.length);
    this.hasIndex = true;
  }

  #takeLabel(cells: string[]): void {
    const [label = ''] = cells;
    // If rows may start with an empty cell too, then a header row of ",0,1" may have been a row.
    if (!label && this.heading && this.shape.columns === 2) throw this.stray(cells, 0);
    if (!this.#widthFault) return;
    const isBit = digitOf(label) !== undefined;
    if (isBit && ++this.#bitLabels > MAX_BIT_LABELS) throw this.#widthFault;
    if (this.#bitLabels && cells.length === this.shape.columns) throw this.#widthFault;
    if (!isBit && label) this.#widthFault = undefined;
  }
}

/** Copies a line of bare digits, run together or with one separator. Says whether it was one. */
function copyPlainRow(line: string, columns: number, digits: Uint8Array, to: number): boolean {
  const step = line.length === columns ? 1 : 2;
  if (step === 2) {
    if (line.length !== 2 * columns - 1 || !PLAIN_SEPARATORS.includes(line.charAt(1))) return false;
    const separator = line.charCodeAt(1);
    for (let at = 3; at < line.length; at += 2) if (line.charCodeAt(at) !== separator) return false;
  }
  let strayBits = 0;
  for (let cell = 0; cell < columns; cell++) {
    const code = line.charCodeAt(step * cell);
    digits[to + cell] = code;
    strayBits |= code ^ ZERO;
  }
  return strayBits <= 1;
}
