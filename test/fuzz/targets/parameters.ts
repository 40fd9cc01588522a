import assert from 'node:assert/strict';
import { createCodec, type Options, plan } from '../../../server/codec/index.js';
import { limitsOf } from '../../support/checker.js';
import { spoil, validOptions } from '../options.js';
import { attempt } from '../outcomes.js';
import type { Target } from './target.js';

/** Valid options get the plain checker's limits, and the plan and the codec never disagree. */
export const parameters: Target = async (random, note) => {
  const valid = validOptions(random, 4096);
  const options = random.oneIn(2) ? valid : (spoil(random, valid) as unknown as Options);
  note(options);
  const planned = await attempt(() => plan(options), 'invalid-parameter');
  const { value: codec, error } = await attempt(
    () => createCodec(options),
    'invalid-parameter',
    'no-scheme',
  );
  if (planned.error) {
    assert.notEqual(options, valid, planned.error.message);
    assert.equal(error?.message, planned.error.message);
    return planned.error.code;
  }
  const { limits, columnLimits, schemes, chosen, ceilingBits } = planned.value;
  if (options === valid) {
    assert.deepEqual(limits, limitsOf(valid));
    assert.deepEqual(columnLimits, valid.m ? undefined : limitsOf(valid, 'column'));
  }
  for (const each of schemes) {
    assert(each.available ? each.payloadBits <= ceilingBits : each.reason, each.id);
  }
  const entry = schemes.find(({ id }) => id === (options.scheme ?? chosen));
  const payloadBits = entry?.available ? entry.payloadBits : 0;
  if (codec) assert.deepEqual([codec.scheme, codec.payloadBits], [entry?.id, payloadBits]);
  else if (error.code === 'no-scheme') assert(payloadBits < (options.framing === 'blocks' ? 8 : 1));
  if (error?.code === 'no-scheme') await assertSuggestionsWork(options, error.message);
  return error?.code ?? 'codec';
};

async function assertSuggestionsWork(options: Options, refusal: string) {
  const [, changes] = / that work: (.*)\.$/.exec(refusal) ?? [];
  for (const change of changes?.split(', or ') ?? []) {
    const changed = {
      ...options,
      ...Object.fromEntries(new URLSearchParams(change.split(' ')[0])),
    };
    if (change.startsWith('n=')) changed.rows = changed.columns = undefined;
    if (change.includes('in place of ber')) delete changed.ber;
    assert.notEqual((await plan(changed)).chosen, null, `${change} does not work`);
  }
}
