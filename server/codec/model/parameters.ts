// Checks the options that a user gave, and turns them into the integers that the codec works with.

import { type Constraint, constraintKey, constraintOf, type Rule } from './constraint.js';
import { correctFor } from './correction.js';
import { EvengridError, quote } from './errors.js';
import { type Fraction, parseFraction, spellFraction } from './fraction.js';
import { type FramingName, traitsOf } from './framings.js';
import { OPTION_NAMES, type OptionName, OPTIONS } from './options.js';
import type { SchemeId } from './schemes.js';
import { type Shape, square } from './shape.js';

/** The parity that was asked for. `protection/` has what each kind does. */
export interface Parity {
  readonly kind: 'none' | 'cells' | 'pages';
  /** The flipped cells that each codeword inside a page corrects. It is 0 for any other kind. */
  readonly correct: number;
  readonly ber?: Fraction;
}

/** Options that have been checked. Plain data, so it can be sent to a worker. */
export interface Parameters {
  readonly rule: Rule;
  readonly constraint: Constraint;
  readonly parity: Parity;
  readonly scheme: SchemeId | undefined;
  readonly framing: FramingName;
  /** The payload bytes of a sector. Left out, it is what one page holds. */
  readonly sector: number | undefined;
  readonly firstSector: number;
  /** The pages to be read are a little-endian float32 for each cell. */
  readonly readings: boolean;
  readonly keepErased: boolean;
  /**
   * Set by a caller that cannot wait. Decoding then leaves out all that is slow, so its failure
   * proves nothing, unless the pages are erased.
   */
  readonly isQuick?: boolean;
}

/** How messages write an option's name. The command, for one, writes it as a flag. */
export type NameOption = (name: OptionName) => string;

const RULE_NAMES = ['p', 'epsilon', 'weight', 'transitions'] as const;

const IS_IN_RANGE = {
  p: ({ numerator, denominator }: Fraction) => numerator > 0n && numerator <= denominator,
  epsilon: ({ numerator, denominator }: Fraction) => 2n * numerator <= denominator,
  ber: ({ numerator, denominator }: Fraction) => numerator > 0n && 50n * numerator <= denominator,
};

/** Checks library options, a parsed query string or flags. A repeated parameter is an array. */
export function parseParameters(options: unknown, named: NameOption = (name) => name): Parameters {
  if (typeof options !== 'object' || options === null) {
    throw invalid('n', 'Options must be an object, such as { n: 64, p: "1/4" }.');
  }
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(OPTIONS, name)) continue;
    const known = OPTION_NAMES.map(named).join(', ');
    throw invalid(name, `Unknown parameter ${quote(name)}. Use ${known}.`);
  }
  const given = new GivenOptions(options, named);
  const shape = readShape(given);
  const rule = readRule(given, shape);
  const parameters = {
    rule,
    constraint: constraintOf(shape, readSubarraySide(given, shape, rule), rule),
    parity: readParity(given, shape),
    scheme: given.choice('scheme', OPTIONS.scheme.choices),
    ...readFraming(given),
    readings: given.boolean('readings'),
    keepErased: given.boolean('keepErased'),
  };
  requireChecksum(parameters, named);
  return parameters;
}

/** Parity pages and readings are read by trial, and only a checksum can say which trial is right. */
export function requireChecksum(parameters: Parameters, named: NameOption = (name) => name): void {
  const { parity, readings, framing } = parameters;
  if (traitsOf(parameters).hasChecksum || !(readings || parity.kind === 'pages')) return;
  const [name, subject] = readings
    ? ['readings', named('readings')]
    : ['parity', `${named('parity')}=pages`];
  throw invalid(
    name,
    `${subject} needs ${named('framing')}=frames or sectors, whose checksums vouch for the ` +
      `result. There is no checksum under ${framing}.`,
  );
}

/** Refuses an option that is set although `action` would ignore it. */
export function requireOptionsFor(action: string, parameters: Parameters): void {
  for (const name of ['readings', 'keepErased'] as const) {
    const { only } = OPTIONS[name];
    if (!parameters[name] || only.includes(action)) continue;
    throw invalid(name, `${name} is for ${only.join(', ')}, and not for ${action}. Leave it out.`);
  }
}

/** Equal keys mean equal plans and refusals. Their advice depends on the exact ratios. */
export function parametersKey(parameters: Parameters): string {
  const { rule, constraint, parity, scheme, framing, sector } = parameters;
  const value = typeof rule.value === 'number' ? rule.value : spellFraction(rule.value);
  const amount = `${parity.kind} ${parity.ber ? spellFraction(parity.ber) : parity.correct}`;
  return [constraintKey(constraint), rule.name, value, amount, scheme, framing, sector].join(' ');
}

function readShape(given: GivenOptions): Shape {
  const [n, rows, columns] = (['n', 'rows', 'columns'] as const).map(given.named);
  if (!given.has('rows') && !given.has('columns')) {
    const [, height, width] = /^([1-9]\d{0,8}) ?[x×*] ?(\d{1,9})$/i.exec(given.text('n')) ?? [];
    if (!height) return square(given.integer('n'));
    const cure = `For a rectangle, give ${rows} ${height} and ${columns} ${width} in its place.`;
    throw invalid('n', `${n} is the side of a square page, so it is one number. ${cure}`);
  }
  if (given.has('n')) throw invalid('n', `Give either ${n}, or ${rows} and ${columns}, not both.`);
  for (const name of ['rows', 'columns'] as const) {
    if (given.has(name)) continue;
    const cure = `Give both ${rows} and ${columns}, or only ${n} for a square page.`;
    throw invalid(name, `${given.named(name)} is missing. ${cure}`);
  }
  return { rows: given.integer('rows'), columns: given.integer('columns') };
}

function readRule(given: GivenOptions, { rows, columns }: Shape): Rule {
  const { named } = given;
  const [name, second] = RULE_NAMES.filter((each) => given.has(each));
  if (!name || second) {
    const found =
      name && second ? `both ${named(name)} and ${named(second)} were given` : 'none was given';
    const names = RULE_NAMES.map(named).join(', ');
    throw invalid(second ?? 'p', `Give exactly one of ${names}; ${found}.`);
  }
  if (name === 'p' || name === 'epsilon') return { name, value: given.ratio(name) };
  const max = name === 'weight' ? columns : Math.min(rows, columns) - 1;
  return { name, value: given.integer(name, max) };
}

function readSubarraySide(given: GivenOptions, { rows, columns }: Shape, rule: Rule): number {
  if (!given.has('m')) return 0;
  const side = given.integer('m', Math.min(rows, columns));
  if (rule.name === 'p' || rule.name === 'epsilon') return side;
  const [m, p, epsilon, other] = (['m', 'p', 'epsilon', rule.name] as const).map(given.named);
  throw invalid('m', `${m} goes with ${p} or ${epsilon}, not with ${other}.`);
}

function readParity(given: GivenOptions, shape: Shape): Parity {
  const [ber, correct, parity] = (['ber', 'correct', 'parity'] as const).map(given.named);
  const kind = given.choice('parity', OPTIONS.parity.choices);
  if (kind === 'pages' && given.has('correct')) {
    const reason = `${correct} counts the flips that parity inside a page corrects`;
    throw invalid(
      'correct',
      `${reason}, so it does not go with ${parity}=pages. Give only ${ber}.`,
    );
  }
  if (given.has('ber') && given.has('correct')) {
    throw invalid(
      'correct',
      `Give either ${ber} or ${correct}, not both: each of them sets the amount of parity.`,
    );
  }
  if (given.has('correct')) return { kind: 'cells', correct: given.integer('correct') };
  if (given.has('ber')) {
    const rate = given.ratio('ber');
    return {
      kind: kind ?? 'cells',
      ber: rate,
      correct: kind === 'pages' ? 0 : correctFor(rate, shape),
    };
  }
  if (!kind) return { kind: 'none', correct: 0 };
  const needs = kind === 'pages' ? ber : `${ber} or ${correct}`;
  throw invalid('parity', `${parity}=${kind} needs ${needs}, which sets the amount of parity.`);
}

function readFraming(given: GivenOptions): Pick<Parameters, 'framing' | 'sector' | 'firstSector'> {
  const framing = given.choice('framing', OPTIONS.framing.choices) ?? 'frames';
  const [sector, firstSector = 0] = (['sector', 'firstSector'] as const).map((name) => {
    if (!given.has(name)) return undefined;
    if (traitsOf({ framing }).isNumbered) return given.integer(name);
    const needs = `${given.named(name)} needs ${given.named('framing')}=sectors`;
    throw invalid(name, `${needs}, but the framing is ${framing}.`);
  });
  return { framing, sector, firstSector };
}

type NamesOfType<Type> = {
  [Name in OptionName]: (typeof OPTIONS)[Name]['type'] extends Type ? Name : never;
}[OptionName];

/** Reads one option at a time. A refusal says what the option must be, and what it is. */
class GivenOptions {
  constructor(
    private readonly values: { readonly [Name in OptionName]?: unknown },
    readonly named: NameOption,
  ) {}

  has(name: OptionName): boolean {
    return this.values[name] !== undefined;
  }

  /** The option if it is text, and otherwise no text. */
  text(name: OptionName): string {
    const value = this.values[name];
    return typeof value === 'string' ? value : '';
  }

  integer(name: NamesOfType<'integer'>, max = OPTIONS[name].max): number {
    const { min } = OPTIONS[name];
    return this.#read(name, `an integer from ${min} to ${max}`, (text) => {
      const value = /^\d{1,20}$/.test(text) ? Number(text) : NaN;
      return value >= min && value <= max ? value : undefined;
    });
  }

  ratio(name: NamesOfType<'ratio'>): Fraction {
    return this.#read(name, `a decimal or a fraction ${OPTIONS[name].range}`, (text) => {
      const fraction = parseFraction(text);
      return fraction && IS_IN_RANGE[name](fraction) ? fraction : undefined;
    });
  }

  choice<Choice extends string>(name: NamesOfType<'choice'>, choices: readonly Choice[]) {
    if (!this.has(name)) return undefined;
    return this.#read(name, `one of ${choices.join(', ')}`, (text) => {
      return choices.find((choice) => choice === text);
    });
  }

  boolean(name: NamesOfType<'boolean'>): boolean {
    const value = this.values[name];
    if (value === undefined || typeof value === 'boolean') return value ?? false;
    return this.#read(name, 'true or false', (text) =>
      /^(true|false)$/.test(text) ? text === 'true' : undefined,
    );
  }

  #read<T>(name: OptionName, expected: string, convert: (text: string) => T | undefined): T {
    const value = this.values[name];
    const refuse = (fault: string) => {
      return invalid(name, `${this.named(name)} must be ${expected}, but ${fault}.`);
    };
    if (value === undefined) throw refuse('it is missing');
    if (value === '') throw refuse('it is empty');
    if (Array.isArray(value)) throw refuse('it is given more than once');
    if (typeof value !== 'string' && typeof value !== 'number') {
      throw refuse(`it is ${value === null ? 'null' : `of type ${typeof value}`}`);
    }
    // A number stands for the decimal that prints it: 0.29 is 29/100, not the nearest double.
    const converted = convert(String(value));
    if (converted === undefined) throw refuse(`it is ${quote(String(value))}`);
    return converted;
  }
}

export function invalid(parameter: string, message: string): EvengridError {
  return new EvengridError('invalid-parameter', message, { parameter: parameter.slice(0, 40) });
}
