// What a visitor can set, the presets, and both as the query of a link. A link names its options as
// the service's routes do. It never holds the payload, which stays in the browser.

import { EvengridError, type Options } from '../codec/index.js';
import { type OptionName, optionsFor, parseParameters, quote } from '../codec/internal.js';

export interface Settings {
  /** A shape is always given as `rows` and `columns`, as it is in the form. */
  options: Options;
  /** How many cells are flipped at random: of the page on show, or of its frame with parity pages. */
  noise: number;
  /** Whether each cell is read as a grey level too. */
  analog?: boolean;
}

export interface Preset extends Settings {
  name: string;
  purpose: string;
}

export const PRESETS: readonly [Preset, ...Preset[]] = [
  {
    name: 'Sparse crossbar',
    purpose: 'Little current sneaks past',
    options: { rows: 64, columns: 64, p: '1/4', ber: '1e-3' },
    noise: 8,
  },
  {
    name: 'Worn crossbar',
    purpose: 'Parity pages for 1% errors',
    options: { rows: 32, columns: 32, p: '1/4', ber: '1e-2', parity: 'pages' },
    noise: 72,
  },
  {
    name: '128×64 crossbar',
    purpose: 'Two sides, each with its limit',
    options: { rows: 128, columns: 64, p: '1/3', ber: '1e-3' },
    noise: 12,
  },
  {
    name: 'Holographic page',
    purpose: 'Even light across a modulator',
    options: { rows: 768, columns: 1024, epsilon: '0.02', ber: '1e-4' },
    noise: 80,
  },
  {
    name: 'Subarrays',
    purpose: 'No crowded patch anywhere',
    options: { rows: 48, columns: 48, p: '1/4', m: 8, ber: '1e-4' },
    noise: 3,
  },
];

/** The playground always codes in frames, which take any payload. */
const FRAMING_OPTIONS: readonly OptionName[] = ['framing', 'sector', 'firstSector'];
const OPTION_NAMES = optionsFor('encode') as (keyof Options)[];
const LINK_NAMES = [
  ...OPTION_NAMES.filter((name) => !FRAMING_OPTIONS.includes(name)),
  'noise',
  'analog',
];

/** Options as a query, in one order, and with `n` for a square. */
export function queryOf({ rows, columns, ...rest }: Options): string {
  const isSquare = rows !== undefined && String(rows) === String(columns);
  const options: Options = isSquare ? { ...rest, n: rows } : { ...rest, rows, columns };
  const given = OPTION_NAMES.filter((name) => options[name] !== undefined);
  const query = new URLSearchParams(given.map((name) => [name, String(options[name])]));
  return query.toString().replaceAll('%2F', '/');
}

export function linkTo({ options, noise, analog }: Settings): string {
  return `?${queryOf(options)}${noise ? `&noise=${noise}` : ''}${analog ? '&analog=true' : ''}`;
}

/** A link's settings. A broken link gives the first preset, and a complaint that says why. */
export function readLink(search: string): { settings: Settings; complaint?: string } {
  const query = new URLSearchParams(search);
  try {
    const settings = settingsIn(query);
    const stray = [...query.keys()].find((name) => !LINK_NAMES.includes(name));
    if (stray === undefined) return { settings };
    const known = `The playground reads only ${LINK_NAMES.join(', ')}.`;
    return { settings, complaint: `${quote(stray)} in this link was ignored. ${known}` };
  } catch (error) {
    if (!(error instanceof EvengridError)) throw error;
    const complaint = `This link cannot be used, so the first preset is shown: ${error.message}`;
    return { settings: PRESETS[0], complaint };
  }
}

function settingsIn(query: URLSearchParams): Settings {
  const entries = LINK_NAMES.filter((name) => query.has(name)).map((name) => {
    const values = query.getAll(name);
    return [name, values.length === 1 ? values[0] : values] as const;
  });
  if (entries.length === 0) return PRESETS[0];
  const { noise = '0', analog = 'false', ...given } = Object.fromEntries(entries);
  if (!/^\d{1,9}$/.test(String(noise))) {
    const message = `noise must be a number of cells, but it is ${quote(String(noise))}.`;
    throw new EvengridError('invalid-parameter', message);
  }
  if (analog !== 'true' && analog !== 'false') {
    const message = `analog must be true or false, but it is ${quote(String(analog))}.`;
    throw new EvengridError('invalid-parameter', message);
  }
  const { shape } = parseParameters(given).constraint;
  return {
    options: { ...given, n: undefined, ...shape },
    noise: Number(noise),
    analog: analog === 'true',
  };
}
