// The framings by name, and the codes that each is opened on.

import type { Code } from '../kernels/code.js';
import { type FramingName, traitsOf } from '../model/framings.js';
import { invalid, type Parameters } from '../model/parameters.js';
import { Adviser } from '../planning/advice.js';
import { rankCodes } from '../planning/choice.js';
import { noScheme } from '../planning/reasons.js';
import { protectionOf } from '../protection/index.js';
import { bits } from './bits.js';
import { frames, planFrames } from './frames.js';
import type { Framing, FramingPlan } from './framing.js';
import type { Choice } from './layout.js';
import type { Salvager } from './salvage.js';
import { planSectors, sectors } from './sectors.js';
import { blocks, planBlocks } from './unframed.js';

interface Entry {
  open(choice: Choice): Framing;
  plan?(choice: Choice): FramingPlan;
}

const FRAMINGS: Record<FramingName, Entry> = {
  frames: { open: frames, plan: planFrames },
  sectors: { open: sectors, plan: planSectors },
  blocks: { open: blocks, plan: planBlocks },
  bits: { open: bits },
};

export function describeFraming(parameters: Parameters, code: Code): FramingPlan {
  return FRAMINGS[parameters.framing].plan?.(choiceOf(parameters, [code])) ?? { sizes: {} };
}

export const adviser = new Adviser(describeFraming);

/** Plans the parameters. Throws `invalid-parameter` or `no-scheme` if nothing serves them. */
export function openFraming(parameters: Parameters): Framing {
  const { scheme, framing } = parameters;
  if (!traitsOf(parameters).isChained && !scheme) {
    throw invalid(
      'scheme',
      `framing=${framing} needs scheme, since its sizes depend on the scheme and its pages do ` +
        'not name one. The plan for these parameters lists the schemes that fit.',
    );
  }
  const [code, ...others] = rankCodes(parameters);
  if (!code) throw noScheme(parameters, adviser);
  return FRAMINGS[framing].open(choiceOf(parameters, [code, ...others]));
}

export function openSalvager(parameters: Parameters, framing = openFraming(parameters)): Salvager {
  if (framing.salvager) return framing.salvager();
  throw invalid(
    'framing',
    `Salvage needs framing=frames or framing=sectors. Under framing=${parameters.framing}, no ` +
      'checksum tells what is intact, but every page decodes alone.',
  );
}

function choiceOf(parameters: Parameters, codes: Choice['codes']): Choice {
  return { parameters, protection: protectionOf(parameters), codes };
}
