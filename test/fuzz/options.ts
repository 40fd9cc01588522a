import type { Options } from '../../server/codec/index.js';
import { FRAMINGS } from '../../server/codec/model/framings.js';
import { OPTION_NAMES } from '../../server/codec/model/options.js';
import { SCHEME_IDS, SCHEMES } from '../../server/codec/model/schemes.js';
import { randomLimits, randomParity, randomParityPages, randomShape } from './codes.js';
import type { Random } from './random.js';

const NAMES = [...OPTION_NAMES, 'N', '', 'constructor'];
const VALUES: unknown[] = [
  ...[0, -0, 1, 2, 3, -1, 0.5, 0.29, 1e-7, 1e21, 4097, 2 ** 32 + 8, NaN, Infinity, 5e-324],
  ...['', ' ', '0x10', '1e1', '08', '+8', '.5', '5.', '1/0', '0/0', '1/2/3', '-1/-2', '٣', '\0'],
  ...['1e-999999999', '1e999999999', `0.${'3'.repeat(400)}`, `1/${'9'.repeat(400)}`, '__proto__'],
  ...[undefined, null, true, 8n, [], ['8', '8'], {}, 'blocks', 'sectors', 'rc-fill'],
  ...['128x64', 2 ** 48, '281474976710655', '1e-999', 0.02, 1 / 3, 513],
  ...['pages', 'cells', 'Pages', 'true', 'false', false, 'bits', '0.0200001', '1/50'],
];

/** Valid options that a scheme may or may not serve. */
export function validOptions(random: Random, maxSide: number) {
  const scheme = random.pick(SCHEMES);
  // Now and then, another scheme's traits decide the shape and the parity.
  const traits = random.oneIn(4) ? random.pick(SCHEMES) : scheme;
  const shape = randomShape(random, traits, maxSide);
  const hasParityPages = random.oneIn(4);
  const parity: Options = hasParityPages ? randomParityPages(random) : randomParity(random, traits);
  if ((parity.ber ?? parity.correct) && random.oneIn(4)) parity.parity ??= 'cells';
  const limits = { ...randomLimits(random, scheme, shape), ...parity };
  if (random.oneIn(2)) return limits;
  const id = random.oneIn(4) ? random.pick(SCHEME_IDS) : scheme.id;
  const framing = random.pick(hasParityPages ? (['frames', 'sectors'] as const) : FRAMINGS);
  const sector = framing === 'sectors' && random.oneIn(2) && { sector: random.edgy(1, 5000) };
  return { ...limits, scheme: id, framing, ...sector };
}

/** The same options with a few values changed, added or removed. */
export function spoil(random: Random, options: object): Record<string, unknown> {
  const spoiled: Record<string, unknown> = { ...options };
  do spoiled[random.pick(random.oneIn(3) ? NAMES : Object.keys(options))] = random.pick(VALUES);
  while (random.oneIn(4));
  return spoiled;
}
