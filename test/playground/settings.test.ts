import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseParameters } from '../../server/codec/internal.js';
import { linkTo, PRESETS, readLink } from '../../server/playground/settings.js';

test.each(PRESETS)('the link to $name gives it back', (preset) => {
  const { settings, complaint } = readLink(linkTo(preset));
  expect(complaint).toBeUndefined();
  expect(parseParameters(settings.options)).toEqual(parseParameters(preset.options));
  expect(settings.noise).toBe(preset.noise);
});

test('a link names its options as the service does', () => {
  const options = { ber: '1e-3', p: '1/4', columns: '64', rows: 64 };
  expect(linkTo({ options, noise: 0 })).toBe('?n=64&p=1/4&ber=1e-3');
  expect(linkTo({ options: { ...options, rows: 128 }, noise: 5 })).toBe(
    '?rows=128&columns=64&p=1/4&ber=1e-3&noise=5',
  );
  const analog = '?n=32&p=1/4&ber=1e-2&parity=pages&noise=5&analog=true';
  expect(linkTo(readLink(analog).settings)).toBe(analog);
});

test.each([
  ['?n=64', 'Give exactly one of p'],
  ['?n=64&rows=64&p=1/4', 'Give either n, or rows and columns'],
  ['?n=64&n=32&p=1/4', 'it is given more than once'],
  ['?n=64&p=%E0%A4%A', 'p must be a decimal or a fraction'],
  ['?n=64&p=1/4&scheme=toString', 'scheme must be one of'],
  ['?n=64&p=1/4&noise=-1', 'noise must be a number of cells, but it is "-1"'],
  ['?n=64&p=1/4&noise=1&noise=2', 'noise must be a number of cells'],
  ['?n=64&p=1/4&analog=1', 'analog must be true or false, but it is "1"'],
])('%s gives the first preset, and the cause', (link, cause) => {
  const complaint = expect.stringContaining(cause);
  expect(readLink(link)).toEqual({ settings: PRESETS[0], complaint });
});

test.each(['utm_source', '__proto__', 'framing'])('%s is ignored, and said to be', (name) => {
  const { settings, complaint } = readLink(`?${name}=blocks&n=32&p=1/4`);
  expect(linkTo(settings)).toBe('?n=32&p=1/4');
  expect(complaint).toContain(`"${name}" in this link was ignored`);
});

test('any link gives settings that the codec takes, and at most a short complaint', () => {
  const junk = fc.string({ unit: 'binary', maxLength: 300 });
  const name = fc.oneof(fc.constantFrom('n', 'rows', 'p', 'm', 'ber', 'scheme', 'noise'), junk);
  const pair = fc.tuple(name, fc.oneof(fc.constantFrom('8', '0.01'), junk));
  fc.assert(
    fc.property(fc.constantFrom('', 'n=16&p=1/2&'), fc.array(pair), (start, pairs) => {
      const link = `?${start}${pairs.map((each) => each.join('=')).join('&')}`;
      const { settings, complaint = '' } = readLink(link);
      expect(() => parseParameters(settings.options)).not.toThrow();
      expect(complaint).toMatch(/^[^\p{Cc}\p{Cf}]{0,600}$/u);
    }),
    { seed: 1 },
  );
});
