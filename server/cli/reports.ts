// Plans, verdicts and the other results, in words for a terminal.

import type {
  AvailableScheme,
  Corrections,
  Plan,
  UnavailableScheme,
  Verdict,
} from '../codec/index.js';
import {
  cellsPerPage,
  type Constraint,
  describeConstraint,
  describeViolation,
  type Losses,
  openCodec,
  type Parameters,
  protectionOf,
} from '../codec/internal.js';

const WIDTH = 80;

const figure = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: 4 });
const count = (value: number, noun: string) => `${figure(value)} ${noun}${value === 1 ? '' : 's'}`;
const pages = (value: number) => count(value, 'page');

/** The columns that a framing adds to the table of a plan. */
const SIZE_COLUMNS = [
  ['sectorBytes', 'sector bytes'],
  ['pagesPerSector', 'pages a sector'],
  ['blockBytes', 'block bytes'],
  ['netRate', 'net rate'],
] as const;

/** A table of the schemes that fit, why any denser one is not chosen, and why the rest do not fit. */
export function describePlan(plan: Plan, { constraint, scheme: named }: Parameters): string {
  const available = plan.schemes.filter((scheme) => scheme.available);
  const passedOver = available.flatMap(({ id, passedOver }) =>
    passedOver ? entry(id, passedOver) : [],
  );
  const unavailable = plan.schemes
    .filter((scheme) => !scheme.available)
    .filter(({ cause }) => cause !== 'other-limits' || named);
  const sections = [
    [
      `${describeConstraint(constraint)}, ${figure(plan.pageBytes)} bytes a page`,
      ...describeParity(plan),
    ],
    available.length ? tabulate(plan, available) : ['No scheme fits.'],
    passedOver.length ? ['Denser, but not chosen:', ...passedOver] : [],
    unavailable.length ? ['Not available:', ...describeReasons(unavailable)] : [],
  ];
  return sections.flatMap((lines) => (lines.length ? [lines.join('\n')] : [])).join('\n\n');
}

function describeParity({ correction, schemes: [first] }: Plan): string[] {
  if (first?.available && first.parityPages) {
    const { id, dataPages = 0, parityPages, ratedFlips = 0 } = first;
    const follow = `${count(parityPages, 'parity page')} for every ${count(dataPages, 'data page')}`;
    return [`Under ${id}: ${follow}, rated for ${figure(ratedFlips)} flips a codeword`];
  }
  if (!correction) return [];
  const { correct, codewords, parityCells } = correction;
  const where = codewords === 1 ? 'a page' : `in each of a page's ${figure(codewords)} codewords`;
  const cost = parityCells ? `takes ${figure(parityCells)} cells a page` : 'does not fit';
  return [`Parity that corrects ${count(correct, 'flipped cell')} ${where} ${cost}`];
}

function tabulate(plan: Plan, schemes: AvailableScheme[]): string[] {
  const cells = cellsPerPage(plan);
  const columns = SIZE_COLUMNS.filter(([field]) => schemes[0]?.[field] !== undefined);
  const row = (name: string, bits: number, note: string, scheme?: AvailableScheme) => {
    const sizes = columns.map(([field]) => (scheme ? figure(scheme[field] ?? 0) : ''));
    return [name, figure(bits), figure(cells - bits), (bits / cells).toFixed(4), ...sizes, note];
  };
  const noteOn = (id: string) =>
    id === plan.chosen ? 'chosen' : id === plan.densest ? 'densest' : '';
  return align([
    ['scheme', 'payload bits', 'redundant bits', 'rate', ...columns.map(([, title]) => title), ''],
    ...schemes.map((scheme) => row(scheme.id, scheme.payloadBits, noteOn(scheme.id), scheme)),
    row('ceiling', plan.ceilingBits, 'no code carries more'),
  ]);
}

/** Schemes that fail for the same reason share an entry. */
function describeReasons(schemes: UnavailableScheme[]): string[] {
  return [...new Set(schemes.map(({ reason }) => reason))].flatMap((reason) => {
    const ids = schemes.filter((scheme) => scheme.reason === reason).map(({ id }) => id);
    return entry(ids.join(', '), reason);
  });
}

function entry(title: string, text: string): string[] {
  return [...wrap(title, '  '), ...wrap(text, '    ')];
}

export function describeCorrections(
  { correctedCells, worstCodeword }: Corrections,
  parameters: Parameters,
): string {
  const corrected = `Corrected ${count(correctedCells, 'cell')}.`;
  if (!correctedCells) return corrected;
  const [protection, worst] = [protectionOf(parameters), `The worst codeword had ${worstCodeword}`];
  if (protection.repairsPagesAlone) {
    return `${corrected} ${worst} of the ${protection.ratedFlips()} that it can correct.`;
  }
  const rated = protection.ratedFlips(openCodec(parameters).unit);
  return `${corrected} ${worst}, and those of a full frame or sector are rated for ${rated}.`;
}

/** Why a salvage is not complete. Ranges are inclusive, as they are over HTTP. */
export function describeLosses({ lost, truncated }: Losses): string {
  const end = 'The end of the message is missing, and its length is unknown.';
  if (truncated && lost.length === 0) return `Incomplete. ${end}`;
  if (lost.length === 0) {
    return 'Incomplete: no byte is known to be lost, but the pages are not one message from its start to its end.';
  }
  const total = lost.reduce((sum, { start, end }) => sum + end - start, 0);
  const ranges = lost.map(({ start, end }) => `\n  ${start}-${end - 1}`).join('');
  const start = truncated ? `Incomplete. ${end} Before that, there are` : 'Incomplete:';
  return `${start} ${count(total, 'byte')} lost, and written as zeros. Counting from 0, they are:${ranges}`;
}

export function describeVerdict(verdict: Verdict, constraint: Constraint): string {
  const { valid, pageCount, invalidPages, violations } = verdict;
  if (pageCount === 0) return 'There are no pages to check.';
  const limits = describeConstraint(constraint);
  if (valid) return `Valid: ${pages(pageCount)} checked as ${limits}.`;
  return [
    `Invalid: ${figure(invalidPages)} of ${pages(pageCount)} checked as ${limits}.`,
    ...violations.map((violation) => `  ${describeViolation(violation)}`),
    ...(violations.length === 100 ? ['Only the first 100 violations are listed.'] : []),
  ].join('\n');
}

/** The first and last columns hold words and go left. The others hold figures and go right. */
function align(rows: string[][]): string[] {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => {
    const cells = row.map((cell, column) => {
      const isWord = column === 0 || column === row.length - 1;
      return isWord ? cell.padEnd(width(column)) : cell.padStart(width(column));
    });
    return cells.join('  ').trimEnd();
  });
}

function wrap(text: string, indent: string): string[] {
  const line = new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?= |$)|\\S+`, 'g');
  return Array.from(text.matchAll(line), ([words]) => indent + words);
}
