import { EvengridError, quote } from '../errors.js';

const DIGITS = /^[01]+$/;
/** Exactly 0 or 1, as programs print them: `1`, `-0.0`, `1,0`, `1.000000000000000000e+00`. */
const CELL = /^(?:\+|-(?=0))?([01])(?:[.,]0*)?(?:e[+-]?0+)?$/i;
const QUOTED = /^(["'])([^"']*)\1$/;
/** A comment that a spreadsheet has put in quotes, or Excel's line that names the separator. */
const REMARK = /^(?:["']#|"?sep=.?"?$)/;
/** The common case of bare cells with one separator, which needs no splitting. */
const BARE_CELLS = /^[01]([ \t,;])(?:[01]\1)*[01]$/;

/** The n digits of the row on a line, or none if the line is blank or a comment. */
export function parseRow(line: string, n: number, lineNumber: number): string {
  if (line.length === n && DIGITS.test(line)) return line;
  if (line.length === 2 * n - 1 && BARE_CELLS.test(line))
    return line.replaceAll(line.charAt(1), '');

  const cells = splitCells(withoutComment(line));
  const [first] = cells;
  if (first === undefined) return '';
  // Digits run together only when alone on a line, so the 10 of "0,10,1" is never two cells.
  const isRun = cells.length === 1 && DIGITS.test(first);
  const row = isRun ? first : cells.map((cell, index) => digitOf(cell, index, lineNumber)).join('');
  if (row.length === n) return row;
  throw new EvengridError(
    'invalid-body',
    `Line ${lineNumber} has ${row.length} ${row.length === 1 ? 'cell' : 'cells'}, but a row of ` +
      `a ${n}×${n} page has ${n}. Check n, and that each row is one whole line.`,
  );
}

function withoutComment(line: string): string {
  const text = line.trim();
  if (REMARK.test(text)) return '';
  const mark = text.indexOf('#');
  // Only white space opens a comment after cells, so a spreadsheet's "1,#N/A" stays an error.
  return mark === 0 || (mark > 0 && /\s/.test(text.charAt(mark - 1))) ? text.slice(0, mark) : text;
}

/** A line has one kind of separator. Between semicolons, a comma is a decimal mark. */
function splitCells(text: string): string[] {
  if (!text) return [];
  const row = unquote(text);
  const separator = row.includes(';') ? ';' : row.includes(',') ? ',' : /\s+/;
  const cells = row.split(separator).map(unquote);
  // Spreadsheets pad every line, blank ones too, to the width of the sheet.
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function unquote(text: string): string {
  const trimmed = text.trim();
  return trimmed.length < 2 ? trimmed : (QUOTED.exec(trimmed)?.[2]?.trim() ?? trimmed);
}

function digitOf(cell: string, index: number, lineNumber: number): string {
  const digit = cell.length === 1 && DIGITS.test(cell) ? cell : CELL.exec(cell)?.[1];
  if (digit) return digit;
  throw new EvengridError('invalid-body', `Line ${lineNumber}${describeStray(cell, index)}`);
}

function describeStray(cell: string, index: number): string {
  if (/[\0\uFFFD]/.test(cell)) {
    return ' is not text in UTF-8 or UTF-16. Check the format and the encoding of the pages.';
  }
  if (index === 0 && /^P[14]$/.test(cell)) return ' starts a PBM image. Read these pages as PBM.';
  const run = index === 0 ? /^([01]{2,})(.)/u.exec(cell) : null;
  const [position, found] = run ? [run[1]?.length ?? 0, run[2] ?? ''] : [index, cell];
  const cure = /^\p{L}/u.test(cell) ? ' If the line is a heading, start it with #.' : '';
  return `, cell ${position + 1} must be 0 or 1, but it is ${found ? quote(found) : 'empty'}.${cure}`;
}
