// A table of readings. Any number could be one, and an empty cell is one that could not be read. So
// an index and padding, which stand out among bits, are taken only where they can be nothing else.

import { type EvengridError, quote } from '../model/errors.js';
import { shapeParameters } from '../model/shape.js';
import { badInput, bytesOf, describeValueCount } from './format.js';
import { isReading, Numbers, UNIT } from './text-numbers.js';
import { describeNonText, isRun, unquote, withoutComment, withoutPadding } from './text-row.js';
import { Table } from './text-table.js';

/** A first column that counts up for so many rows is an index. */
const COUNTING_ROWS = 8;
/** Spaces between cells, as opposed to one before a unit. */
const SPACES = new RegExp(`(?<! ) +(?! |(?:${UNIT.source})(?: |$))`);
const QUOTED = /"[^"]*"/g;
const WRITE_NAN = 'Write NaN in each cell that could not be read';

export class ReadingTable extends Table {
  readonly #numbers = new Numbers();
  #values = new Float32Array(0);
  #length = 0;
  /** The first row: its first cell, how many it has with padding, and whether its last is unread. */
  #firstRow = { label: '', width: 0, endsUnread: false };
  #hasCorner = false;
  #lastLabel = 0;
  #countingRows = 0;
  /** Lines without a filled cell: the first that was skipped within a page, or above one. */
  #blankLine = 0;
  #paddingLine = 0;
  #paddingSinceRow = 0;
  /** Those that were taken as rows. */
  #unreadLine = 0;
  #unreadRows = 0;

  take(lines: string[], length: number): Uint8Array {
    // Only the first line can have begun in an earlier piece.
    this.#values = new Float32Array(length + this.shape.columns + 1);
    this.#length = 0;
    for (const line of lines) {
      this.lineNumber++;
      this.readLine(line);
    }
    return bytesOf(this.#values.slice(0, this.#length));
  }

  override finish(): void {
    super.finish();
    this.#numbers.finish();
    const rowCount = this.cellCount / this.shape.columns;
    if (this.#unreadRows && 2 * this.#unreadRows >= rowCount) throw ambiguous(this.#unreadLine);
  }

  protected override describeShortPage(): string {
    const count = describeValueCount(this.cellCount, this.shape);
    const empty = this.#unreadLine || this.#paddingLine || this.#blankLine;
    const taken = this.#unreadLine ? 'read as a row' : 'skipped';
    const advice = ` Line ${empty} has no value, and was ${taken}. ${WRITE_NAN}, and remove empty rows.`;
    return `${count} ${super.describeShortPage()}${empty ? advice : ''}`;
  }

  protected split(line: string): string[] {
    let row = withoutComment(line.replace(/^\uFEFF/, ''));
    if (row !== line && !row.trim()) return [];
    if (/^ *"[^"]+" *$/.test(row) && !this.#isOneNumber(unquote(row))) row = unquote(row);
    const separator = separatorOf(row.includes('"') ? row.replace(QUOTED, '""') : row);
    const cells = splitOutsideQuotes(separator === SPACES ? row.trim() : row, separator);
    this.#numbers.hasSemicolons ||= separator === ';';
    // pandas writes a lone cell that was not read like this.
    return row.trim() === '""' ? ['NaN'] : cells.map(unquote);
  }

  protected isValue(cell: string): boolean {
    return isReading(cell);
  }

  /** Bits that are run together are a row, even of another width. 10000000 may well be ohms. */
  protected isLoneCell(cell: string): boolean {
    if (!isRun([cell])) return true;
    return cell.length !== this.shape.columns && (cell.length < 8 || /^10*$/.test(cell));
  }

  protected addRow(line: string[]): void {
    const { columns } = this.shape;
    let filled = withoutPadding(line);
    const isBits = !this.hasIndex && isRun(filled) && line.length < columns;
    const cells = isBits ? (filled = [...(line[0] as string)]) : line;
    if (!this.cellCount) this.#takeFirstRow(cells, filled.length);
    const labels = this.hasIndex ? 1 : 0;
    const width = labels + columns;
    if (filled.length > width || cells.length < width) {
      if (!filled.slice(labels).every((cell) => !cell || isReading(cell)))
        throw this.stray(cells, labels);
      throw this.#wrongWidth(
        cells,
        Math.max(filled.length, Math.min(cells.length, width)) - labels,
      );
    }
    // A separator at the end of a row that lacks a value would pass for an unread cell.
    if (
      cells.length !== this.#firstRow.width &&
      (filled.length < width || this.#firstRow.endsUnread)
    ) {
      throw this.refuse(
        ` has ${cells.length - 1} separators and the first row ${this.#firstRow.width - 1}, so an ` +
          `empty cell at the end may be padding or a cell. ${WRITE_NAN}.`,
      );
    }
    if (this.#paddingSinceRow >= this.shape.rows) throw ambiguous(this.#paddingLine);
    if (this.#paddingLine && this.#unreadLine) throw ambiguous(this.#unreadLine);
    this.#paddingSinceRow = 0;
    if (labels) this.#takeLabel(cells[0] as string);
    else this.#refuseIndex(cells[0] as string);
    for (let index = labels; index < width; index++) this.#add(cells, index);
  }

  protected addCell(cells: string[], index: number): void {
    // Addresses may have lost their values, or share quotes with them and so look like decimals.
    if (index === 0) this.#refuseIndex((cells[0] as string).replace(/,.*/, ''));
    this.#add(cells, index);
  }

  /** Only separators are a row that was not read, or above a page the empty row of a sheet. */
  protected addBlank(cells: string[]): number {
    const { columns } = this.shape;
    if (this.layout === 'cell' && cells.length && !this.atPageStart) {
      this.#blankLine ||= this.lineNumber;
    }
    if (cells.length < columns || this.hasIndex || (this.layout ?? 'row') !== 'row') return 0;
    if (this.atPageStart) {
      this.#paddingLine ||= this.lineNumber;
      this.#paddingSinceRow++;
      return 0;
    }
    if (this.#paddingLine) throw ambiguous(this.lineNumber);
    this.#unreadLine ||= this.lineNumber;
    this.#unreadRows++;
    this.#values.fill(NaN, this.#length, (this.#length += columns));
    return columns;
  }

  protected stray(cells: string[], from = 0): EvengridError {
    const found = cells.findIndex((cell, at) => at >= from && cell && !isReading(cell));
    return this.#notANumber(cells, Math.max(from, found));
  }

  /** Quotes around all of a line may hold a row, or one number with commas. */
  #isOneNumber(text: string): boolean {
    if (this.layout) return this.layout === 'cell';
    return isReading(text) && text.split(/[, \t]/).length < Math.max(3, this.shape.columns);
  }

  #add(cells: string[], index: number): void {
    const value = this.#numbers.read(cells[index] as string, this.lineNumber);
    if (value === undefined) throw this.#notANumber(cells, index);
    this.#values[this.#length++] = value;
  }

  #notANumber(cells: string[], index: number): EvengridError {
    const cell = cells[index] ?? '';
    const cure =
      cells.some(isReading) && !/^\p{L}/u.test(cells[0] ?? '')
        ? 'Write a plain number, or NaN for a cell that could not be read.'
        : 'Write plain numbers, or start the line with # if it is a remark.';
    return this.refuse(
      describeNonText(cells, index) ??
        `, cell ${index + 1} must be a number, but it is ${quote(cell)}. ${cure}`,
    );
  }

  #wrongWidth(cells: string[], count: number): EvengridError {
    const isSplit = count > 1 && /^-?\d+$/.test(cells[0] ?? '') && /^\d/.test(cells[1] ?? '');
    const advice =
      isSplit && (count === 2 || count > this.shape.columns + 1)
        ? ` If ${quote(cells[0] as string)} and ${quote(cells[1] as string)} are one number, write it with a decimal point and no thousands separator.`
        : '';
    return this.wrongWidth(count, advice);
  }

  /** One cell too many is a label if it is a word, is empty, or may start a count. */
  #takeFirstRow(cells: string[], filled: number): void {
    const { columns } = this.shape;
    const [label = ''] = cells;
    this.#hasCorner = this.hasIndex;
    this.hasIndex ||= filled === columns + 1 && (!isReading(label) || startsCount(label));
    const endsUnread = filled < columns + Number(this.hasIndex);
    this.#firstRow = { label, width: cells.length, endsUnread };
  }

  /** Labels must go on as they began, unless a header row vouches for them and they do not count. */
  #takeLabel(label: string): void {
    const first = this.#firstRow.label;
    let expected: string | undefined;
    if (startsCount(first)) {
      const next = this.#lastLabel + 1;
      this.#lastLabel = label ? Number(label) : NaN;
      if (this.#lastLabel !== next && !(this.atPageStart && label === first)) expected = `${next}`;
    } else if (!this.#hasCorner && (first ? !label || isReading(label) : label)) {
      expected = first ? 'a name' : 'an empty cell';
    }
    if (!expected) return;
    throw this.refuse(
      ` starts with ${quote(label)}, where the index of the rows calls for ${expected}. Check that ` +
        `no row is missing or moved. If the first column is readings, check ${shapeParameters(this.shape)}.`,
    );
  }

  /** Refuses an index where readings belong, as in a table that lacks a column. */
  #refuseIndex(cell: string): void {
    const row = this.cellCount / (this.layout === 'row' ? this.shape.columns : 1);
    if (row !== this.#countingRows) return;
    if (row ? Number(cell) !== this.#lastLabel + 1 : !startsCount(cell)) return;
    this.#lastLabel = Number(cell);
    if (++this.#countingRows < COUNTING_ROWS) return;
    throw this.refuse(
      ` starts with ${quote(cell)}, and the lines above count up to it, so the first column is ` +
        `an index. Check ${shapeParameters(this.shape)}, and that no column of readings is missing.`,
    );
  }
}

function startsCount(label: string): boolean {
  return /^\d/.test(label) && [0, 1].includes(Number(label));
}

function ambiguous(lineNumber: number): EvengridError {
  return badInput(
    `Line ${lineNumber} has only separators, so it may be a row that could not be read, or a gap ` +
      `between rows. ${WRITE_NAN}, and remove empty rows.`,
  );
}

/** A line has one kind of separator. Between any other kind, a comma is part of a number. */
function separatorOf(row: string): string | RegExp {
  if (row.includes(';')) return ';';
  const hasComma = row.includes(',');
  const betweenCells = hasComma ? row.trim() : row;
  if (betweenCells.includes('\t') && !/,\t|\t,/.test(row)) return '\t';
  if (!hasComma) return SPACES;
  const words = row.includes(' ') && !/, | ,/.test(row) ? row.trim().split(SPACES) : [];
  return words.length > 1 && words.every(isReading) ? SPACES : ',';
}

function splitOutsideQuotes(row: string, separator: string | RegExp): string[] {
  const parts = row.split(separator);
  if (!row.includes('"')) return parts;
  const glue = typeof separator === 'string' ? separator : ' ';
  const cells: string[] = [];
  let isOpen = false;
  for (const part of parts) {
    cells.push(isOpen ? `${cells.pop()}${glue}${part}` : part);
    if (part.split('"').length % 2 === 0) isOpen = !isOpen;
  }
  return cells;
}
