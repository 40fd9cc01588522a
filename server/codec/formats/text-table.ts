// Tells the cells of a table from what surrounds them: titles and a header row above a page, an
// index column as pandas and R write it, and addresses. Nothing that could be a damaged row, or a
// row of another width, is passed over, since that would give wrong pages in silence.
// `BitTable` and `ReadingTable` add what a cell may be.

import { type EvengridError, quote } from '../model/errors.js';
import { cellsPerPage, describeShape, type Shape, shapeParameters } from '../model/shape.js';
import { badInput } from './format.js';
import { digitOf, digitsOf, withoutPadding } from './text-row.js';

/** Text that goes on for longer without a row is no table. */
const MAX_HEADINGS = 1000;
/** Decimal or hexadecimal, as in `10`, `0x0a`, `000A:` and Verilog's `@a`. */
const ADDRESS = /^(@|0x)?([\da-f]+):?$/i;

/** What each line holds: a row, one cell, or an address and a cell. The first line decides. */
type Layout = 'row' | 'cell' | 'address';

export abstract class Table {
  protected layout: Layout | undefined;
  /** Whether each row starts with a label. The header row or the first row decides. */
  protected hasIndex = false;
  protected cellCount = 0;
  protected lineNumber = 0;
  /** The last title or header row. */
  protected heading: { line: string; lineNumber: number } | undefined;
  #hasColumnNumbers = false;
  /** Whether the last heading only repeats that of the page before, as above an empty table. */
  #repeatsHeading = false;
  /** The headings since the last cell: how many, the cells they could be, and why the first is none. */
  #headings: { count: number; cells: number; fault: EvengridError } | undefined;
  #first = { line: '', lineNumber: 0 };
  #pageStartLine = 0;
  #address = 0;
  #radix = 10;

  constructor(readonly shape: Shape) {}

  /** The packed rows, or the readings, that these lines complete. They come from `length` bytes. */
  abstract take(lines: string[], length: number): Uint8Array;
  /** The cells on a line, or none for a comment. Empty ones at the end may be padding. */
  protected abstract split(line: string): string[];
  /** Whether a cell is a value of some kind, as opposed to a word. */
  protected abstract isValue(cell: string): boolean;
  /** Whether the first line of cells is a single cell. */
  protected abstract isLoneCell(cell: string): boolean;
  protected abstract addRow(cells: string[]): void;
  protected abstract addCell(cells: string[], index: number): void;
  /** Takes a line without a filled cell, and returns the number of cells that it stands for. */
  protected abstract addBlank(cells: string[]): number;
  /** The refusal of the first of these cells that is no value. */
  protected abstract stray(cells: string[]): EvengridError;

  /** Refuses a table that ends where it should not. */
  finish(): void {
    if (this.#headings && !this.#repeatsHeading) {
      const fault = this.cellCount ? 'ends in words, with no page below' : 'has no row of cells';
      throw badInput(`The text ${fault}. ${this.#headings.fault.message}`);
    }
    if (!this.atPageStart) throw badInput(this.describeShortPage());
  }

  protected get atPageStart(): boolean {
    return this.cellCount % cellsPerPage(this.shape) === 0;
  }

  protected readLine(line: string): void {
    const cells = this.split(line);
    const filled = withoutPadding(cells);
    if (filled.length === 0) {
      const count = this.addBlank(cells);
      if (count) this.count(count);
      return;
    }
    if (this.atPageStart && this.#takeHeading(line, filled)) return;
    if (!this.layout) {
      this.layout = this.#layoutOf(cells, filled);
      this.#first = { line, lineNumber: this.lineNumber };
    }
    if (this.layout === 'row') {
      this.addRow(cells);
      return this.count(this.shape.columns);
    }
    const index = this.layout === 'address' ? 1 : 0;
    if (filled.length > index + 1 || cells.length <= index) throw this.#unlikeFirst(line);
    if (index) this.#takeAddress(cells[0] as string, line);
    this.addCell(cells, index);
    this.count(1);
  }

  protected count(cells: number): void {
    if (this.atPageStart) this.#pageStartLine = this.lineNumber;
    this.cellCount += cells;
    this.#headings = undefined;
  }

  protected describeShortPage(): string {
    const size = cellsPerPage(this.shape);
    const [unit, cells] = this.layout === 'row' ? ['row', this.shape.columns] : ['cell', 1];
    let text =
      `Page ${Math.floor(this.cellCount / size)}, from line ${this.#pageStartLine}, ends after ` +
      `${(this.cellCount % size) / cells} of its ${size / cells} ${unit}s. A ${unit} is missing ` +
      'or surplus there or in an earlier page.';
    if (this.heading) {
      text += ` Line ${this.heading.lineNumber}, ${quote(this.heading.line)}, was read as a heading.`;
    }
    const { line, lineNumber } = this.#first;
    if (lineNumber && this.cellCount % size === cells) {
      text += ` If line ${lineNumber}, ${quote(line)}, is a header, remove it.`;
    }
    return text;
  }

  protected refuse(fault: string): EvengridError {
    return badInput(`Line ${this.lineNumber}${fault}`);
  }

  protected wrongWidth(count: number, advice = ''): EvengridError {
    const { shape } = this;
    const besides = this.hasIndex ? ' besides its label' : '';
    const article = /^(?:8|1[18]$)/.test(String(shape.rows)) ? 'an' : 'a';
    const addresses =
      count === 2 && !this.cellCount ? ' If a line is an address and a value, count from 0.' : '';
    return this.refuse(
      ` has ${count} ${count === 1 ? 'cell' : 'cells'}${besides}, but a row of ` +
        `${article} ${describeShape(shape)} page has ${shape.columns}. Check ${shapeParameters(shape)}, ` +
        `and that each row is one whole line.${addresses}${advice}`,
    );
  }

  #layoutOf(cells: string[], filled: string[]): Layout {
    const [first = ''] = cells;
    if (this.hasIndex) return 'row';
    if ((filled.length === 2 || cells.length === 2) && this.#isAddress(first)) return 'address';
    return filled.length === 1 && this.isLoneCell(first) ? 'cell' : 'row';
  }

  /** On pages of two columns, two cells are a row. */
  #isAddress(cell: string): boolean {
    if (this.layout) return this.layout === 'address' && (ADDRESS.test(cell) || this.isValue(cell));
    return this.shape.columns > 2 && (/^(?:@|0x)?0+:?$/i.test(cell) || digitOf(cell) === '0');
  }

  #takeAddress(cell: string, line: string): void {
    const [, prefix, digits = cell || 'NaN'] = ADDRESS.exec(cell) ?? [];
    // Bare hexadecimal first shows at ten.
    if (prefix || (this.#address === 10 && /^0*a$/i.test(digits))) this.#radix = 16;
    const address = Number(this.#radix === 16 ? `0x${digits}` : digits);
    // A page with a heading of its own may have addresses of its own.
    if (address === 0 && this.#headings) this.#address = 0;
    if (address === this.#address++) return;
    const expected = (this.#radix === 16 ? '0x' : '') + (this.#address - 1).toString(this.#radix);
    const commas =
      this.cellCount < 3 && /^\d+,\d+(?:e[+-]?\d+)?$/i.test(line.trim())
        ? ` If ${quote(line)} is one number, write it with a decimal point.`
        : '';
    throw this.refuse(
      ` has the address ${quote(cell)}, where ${expected} belongs. Addresses must count up ` +
        `from 0, with no gap and no repeat.${commas}`,
    );
  }

  #unlikeFirst(line: string): EvengridError {
    const held = this.layout === 'cell' ? 'one cell' : 'an address and a value';
    return this.refuse(
      ` is ${quote(line)}, but line ${this.#first.lineNumber} has ${held}, so every line must. ` +
        'A title may stand only above a page, and a comment starts with # or //.',
    );
  }

  /** Says whether a line above a page is a title or a header row, and notes it if so. */
  #takeHeading(line: string, cells: string[]): boolean {
    const { columns } = this.shape;
    const isFirstPage = this.cellCount === 0;
    const names = cells.length === columns + 1 ? cells.slice(1) : cells;
    const hasCorner = cells[0] === '';
    const isCount = (isFirstPage || this.#hasColumnNumbers) && this.#numbersColumns(cells, names);
    if (!isCount && !this.#isTitle(cells)) {
      if (isFirstPage) this.#refuseDamagedHeader(cells);
      return false;
    }
    const headings = (this.#headings ??= { count: 0, cells: 0, fault: this.stray(cells) });
    // As many such lines as would fill a page are a page in other symbols, and no heading.
    const isWide = names.length === columns || (cells.length === 1 && line.length === columns);
    headings.cells += isWide ? columns : Number(cells.length === 1);
    if (headings.cells >= cellsPerPage(this.shape)) throw headings.fault;
    if (++headings.count > MAX_HEADINGS) throw headings.fault;
    this.#repeatsHeading = headings.count === 1 && line === this.heading?.line;
    this.heading = { line, lineNumber: this.lineNumber };
    this.#hasColumnNumbers ||= isCount;
    if (isFirstPage) this.hasIndex = names.length === columns && hasCorner;
    return true;
  }

  #numbersColumns(cells: string[], names: string[]): boolean {
    const { columns } = this.shape;
    const hasCorner = cells[0] === '';
    // pandas heads a single column, with its index, like this.
    if (columns > 2 && hasCorner && cells.length === 2) return cells[1] === '0';
    // With two columns, "0,1" is a row, unless the empty corner above an index precedes it.
    const isRow = columns === 2 && digitsOf(names).length === 2 && !hasCorner;
    return names.length === columns && counts(names) && !isRow;
  }

  /** A title or a row of names is words, with too few numbers among them to be a damaged row. */
  #isTitle(cells: string[]): boolean {
    const { columns } = this.shape;
    const [first = ''] = cells;
    if (this.#isAddress(first) && this.isValue(cells[1] ?? '')) return false;
    const numbers = cells.filter((cell) => this.isValue(cell)).length;
    if (/^P[14]$/.test(first) && numbers === cells.length - 1 && !this.cellCount) return false;
    if (cells.length === 1 && /^[01]{2}/.test(first) && first.length <= columns + 1) {
      if (2 * first.replace(/[^01]/g, '').length > Math.max(first.length, columns)) return false;
    }
    return numbers < cells.filter(Boolean).length && 2 * numbers < Math.max(cells.length, columns);
  }

  /** Refuses the numbers of another count of columns, or of these columns but for one. */
  #refuseDamagedHeader(cells: string[]): void {
    const hasCorner = cells[0] === '';
    const names = hasCorner ? cells.slice(1) : cells;
    if (names.length > 2 && counts(names)) throw this.wrongWidth(names.length);
    const first = Number(names.at(-1)) - (names.length - 1);
    const [wrong, ...others] = [...names.keys()].filter((at) => names[at] !== String(first + at));
    if (!hasCorner || wrong === undefined || others.length || names.length < 4 || first < 0) return;
    const found = names[wrong] ? quote(names[wrong]) : 'empty';
    throw this.refuse(
      ` numbers the columns, so its cell ${wrong + 2} must be ${first + wrong}, but it is ${found}.`,
    );
  }
}

/** Whether these are the numbers of columns, from 0 or from 1. */
function counts(cells: string[]): boolean {
  const first = Number(cells[0]);
  return first <= 1 && first >= 0 && cells.every((cell, at) => cell && Number(cell) === first + at);
}
