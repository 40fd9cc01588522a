// One line of text as cells, and one cell as a digit, in the ways that programs print them.

/** Exactly 0 and 1, as programs print them: `-0.0`, `1,0`, `1.000000000000000000e+00`, `TRUE`. */
const ZERO = /^(?:[+-]?0(?:[.,]0*)?(?:e[+-]?\d+)?|false)$/i;
const ONE = /^(?:\+?1(?:[.,]0*)?(?:e[+-]?0+)?|true)$/i;
/** A spreadsheet's error values start with #, but stand for cells. */
const ERROR_VALUE = /#(?:N\/A|NAME\?|(?:DIV\/0|NULL|NUM|REF|VALUE)!)/;
/** Where a comment starts. */
const COMMENT = new RegExp(`(?<!\\S)(?!${ERROR_VALUE.source})#|(?<![^\\s\\d])//`);
/** Any number or truth value, and what programs print for a missing one. */
const NUMERIC = /^(?:[+-]?(?:\d+(?:[.,]\d*)?(?:e[+-]?\d+)?|nan|inf(?:inity)?)|true|false|n\/?a)$/i;
/** Spreadsheets pad every line, blank ones too, to the width of the sheet. */
const PADDING = /^[\s,;]*$/;
/** A comment that a spreadsheet has put in quotes, Excel's line for the separator, a code fence. */
const REMARK = /^(?:["'](?!#N\/A)(?:#|\/\/)|"?sep=.?"?$|```\w*$)/;

/** The cells on a line, or none if it is blank or a comment. */
export function cellsOf(line: string, columns: number): string[] {
  if (PADDING.test(line)) return [];
  const row = unquote(withoutComment(line));
  // A line has one kind of separator. Between semicolons, a comma is a decimal mark.
  const cells = split(row, row.includes(';') ? ';' : row.includes(',') ? ',' : /\s+/);
  // Trimming took the empty corner from the header row of a table with tabs and an index.
  if (cells.length === columns && /^\uFEFF?\t/.test(line) && cells.some((cell) => !digitOf(cell))) {
    return ['', ...cells];
  }
  if (cells.length === columns || !row.includes('\t')) return cells;
  // Between tabs, a name or a label may hold spaces and a number a decimal comma.
  const tabbed = split(row, '\t');
  return tabbed.length === columns || tabbed.length === columns + 1 ? tabbed : cells;
}

/** Digits run together only when alone on a line, so the 10 of "0,10,1" is never two cells. */
export function isRun(cells: string[]): boolean {
  return cells.length === 1 && /^[01]+$/.test(cells[0] as string);
}

export function digitOf(cell: string): string | undefined {
  if (cell === '0' || cell === '1') return cell;
  return ZERO.test(cell) ? '0' : ONE.test(cell) ? '1' : undefined;
}

/** The digits of the cells, up to the first that is not a bit. */
export function digitsOf(cells: string[]): string {
  let digits = '';
  for (const cell of cells) {
    const digit = digitOf(cell);
    if (!digit) break;
    digits += digit;
  }
  return digits;
}

/** Whether a cell is a value of some kind, as opposed to a word. */
export function isNumeric(cell: string): boolean {
  return NUMERIC.test(cell) || ERROR_VALUE.test(cell);
}

/** Says so if the cell at `index` shows that the input is no table. It follows the words "Line 7". */
export function describeNonText(cells: string[], index: number): string | undefined {
  const cell = cells[index] ?? '';
  if (/[\0\uFFFD]/.test(cell)) {
    return ' is not text in UTF-8 or UTF-16. Check the format and the encoding of the pages.';
  }
  if (index === 0 && /^P[14]$/.test(cell)) return ' starts a PBM image. Read these pages as PBM.';
  return undefined;
}

/** The cells up to the last that is not empty. */
export function withoutPadding(cells: string[]): string[] {
  let length = cells.length;
  while (length > 0 && !cells[length - 1]) length--;
  return length === cells.length ? cells : cells.slice(0, length);
}

export function withoutComment(line: string): string {
  if (REMARK.test(line.trim())) return '';
  const mark = line.includes('#') || line.includes('//') ? line.search(COMMENT) : -1;
  return mark < 0 ? line : line.slice(0, mark);
}

function split(row: string, separator: string | RegExp): string[] {
  return withoutPadding(row.split(separator).map(unquote));
}

export function unquote(text: string): string {
  if (text === '0' || text === '1') return text;
  const trimmed = text.trim();
  const mark = trimmed.charAt(0);
  const quoted = (mark === '"' || mark === "'") && trimmed.indexOf(mark, 1) === trimmed.length - 1;
  return quoted ? trimmed.slice(1, -1).trim() : trimmed;
}
