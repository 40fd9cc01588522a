// Readings as people write them. A point or a comma may be the decimal mark or may group thousands,
// and one number, such as 5,137, does not always show which. So the whole text has to agree.

import { type EvengridError, quote } from '../model/errors.js';
import { badInput } from './format.js';
import { digitOf, isNumeric } from './text-row.js';

/** The units of resistance, conductance, current and voltage, and bare prefixes. */
export const UNIT = /[fpnuµμmkKMG]?(?:[\u03a9\u2126SAV]|[Oo]hms?)|[pnuµμmkKMG%]/;

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL = /^0x[\da-f]+$/i;
const UNREAD = /^(?:[+-]?nan|#?n\/?a|)$/i;
const INFINITE = /^([+-]?)(?:inf(?:inity)?|∞)$/i;
/** The sign, the digits with their marks, the exponent and the unit. */
const WRITTEN = new RegExp(
  `^([+-]?)([.,]?\\d(?:[\\d.,'’\\s]{0,400}\\d)?[.,]?)([eE][+-]?\\d+)?\\s?(${UNIT.source})?$`,
);
const UNGROUPED = /^(\d*)(?:([.,])(\d*))?$/;
const GROUPED = /^([1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/;
const EITHER = /^[1-9]\d{0,2}([.,])\d{3}$/;

const PLAIN_NUMBERS = 'Save the numbers with a decimal point and no thousands separator.';

/** Whether a cell is meant as a value, as opposed to a word. It may still be refused. */
export function isReading(cell: string): boolean {
  const text = cell.replaceAll('−', '-');
  return isNumeric(text) || WRITTEN.test(text) || HEXADECIMAL.test(text) || INFINITE.test(text);
}

/** A cell that showed something about the text, for a message. */
interface Witness {
  readonly cell: string;
  readonly lineNumber: number;
}

/** Reads the numbers of one text. */
export class Numbers {
  /** Semicolons stand between cells where the comma is the decimal mark. */
  hasSemicolons = false;
  #decimal: (Witness & { mark: string }) | undefined;
  #hasGroups = false;
  /** The first number whose mark was taken for the decimal one before the text had shown it. */
  #guess: (Witness & { mark: string }) | undefined;
  #hasWholeNumbers = false;
  #unit: (Witness & { name: string }) | undefined;

  /** The value of a cell, which is NaN if it was not read, or nothing if it is no number. */
  read(cell: string, lineNumber: number): number | undefined {
    if (this.#decimal?.mark === '.' && !this.#unit?.name && PLAIN.test(cell)) return Number(cell);
    const text = cell.replaceAll('−', '-');
    const [, sign, digits, exponent = '', unit = ''] = WRITTEN.exec(text) ?? [];
    if (!digits) return namedValue(text);
    const witness = { cell, lineNumber };
    this.#unit ??= { ...witness, name: unit };
    if (unit !== this.#unit.name) {
      throw disagreement(witness, this.#unit, 'unit', 'Give all values in one unit.');
    }
    const plain = this.#withPoint(digits, exponent !== '', witness);
    return plain === undefined ? undefined : Number(sign + plain + exponent);
  }

  /** Refuses a guess that nothing has confirmed, unless it follows the custom of its kind of file. */
  finish(): void {
    const guess = this.#guess;
    if (!guess || this.#decimal) return;
    // Beside 950, a wrong guess at 5.137 would even change which of the two is higher.
    if (!this.#hasWholeNumbers && (guess.mark === '.' || this.hasSemicolons)) return;
    throw badInput(
      `Line ${guess.lineNumber} has ${quote(guess.cell)}, and no other number shows whether ` +
        `${quote(guess.mark)} is a decimal mark or separates thousands. Save the numbers with no ` +
        'thousands separator, and with more or fewer than three decimals.',
    );
  }

  /** The digits with no groups, and with a point as their decimal mark. */
  #withPoint(digits: string, hasExponent: boolean, witness: Witness): string | undefined {
    const either = hasExponent ? undefined : EITHER.exec(digits)?.[1];
    if (either && !this.#decimal) {
      this.#guess ??= { ...witness, mark: either };
      if (either !== this.#guess.mark) throw disagreement(witness, this.#guess);
      return digits.replace(',', '.');
    }
    const isGrouped = either && either !== this.#decimal?.mark && this.#hasGroups;
    const ungrouped = isGrouped ? null : UNGROUPED.exec(digits);
    if (ungrouped) {
      if (ungrouped[2]) this.#settle(ungrouped[2], witness);
      else this.#hasWholeNumbers ||= Number(digits) > 0;
      return digits.replace(',', '.');
    }
    const [, whole, separator = '', mark, fraction = ''] = GROUPED.exec(digits) ?? [];
    if (!whole) return undefined;
    const decimal = mark ?? { '.': ',', ',': '.' }[separator];
    if (decimal) this.#settle(decimal, witness);
    this.#hasGroups ||= '.,'.includes(separator);
    return `${whole.replaceAll(separator, '')}.${fraction}`;
  }

  #settle(mark: string, witness: Witness): void {
    const earlier = this.#decimal ?? this.#guess;
    if (earlier && earlier.mark !== mark) throw disagreement(witness, earlier);
    this.#decimal ??= { ...witness, mark };
  }
}

function namedValue(text: string): number | undefined {
  if (UNREAD.test(text)) return NaN;
  if (HEXADECIMAL.test(text)) return Number(text);
  const infinite = INFINITE.exec(text);
  const value = infinite ? `${infinite[1]}Infinity` : digitOf(text);
  return value === undefined ? undefined : Number(value);
}

function disagreement(
  found: Witness,
  earlier: Witness,
  what = 'decimal mark',
  cure = PLAIN_NUMBERS,
): EvengridError {
  return badInput(
    `Line ${found.lineNumber} has ${quote(found.cell)}, which does not seem to have the ${what} ` +
      `of ${quote(earlier.cell)} on line ${earlier.lineNumber}. ${cure}`,
  );
}
