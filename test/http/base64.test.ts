import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readBase64 } from '../../server/http/work/base64.js';

it('reads base64 that is wrapped, unpadded or URL-safe', () => {
  const lineEnd = fc.constantFrom('', '\n', '\r\n', ' ', '\n\t');
  const alphabet = fc.constantFrom('base64', 'base64url' as const);
  const width = fc.integer({ min: 1, max: 76 });
  fc.assert(
    fc.property(fc.uint8Array({ size: 'medium' }), alphabet, width, lineEnd, (bytes, a, w, end) => {
      const text = Buffer.from(bytes).toString(a as BufferEncoding);
      const wrapped = text.replace(new RegExp(`.{1,${w}}`, 'g'), `$&${end}`);
      expect(readBase64(wrapped, 'data')).toEqual(Buffer.from(bytes));
    }),
  );
});

it.each([
  ['aGk!', '"!" at character 4'],
  ['aGš=', '"š" at character 3'],
  ['aG\u00a0k=', 'at character 3'],
  ['data:text/plain;base64,aGk=', '":" at character 5'],
  ['aGk=aGk=', 'goes on after'],
  ['aGk==', 'padding'],
  ['aA=', 'padding'],
  ['====', 'padding'],
  ['aGVsb', 'middle of a byte'],
  ['aGVsbG', 'middle of a byte'],
])('refuses %j', (text, words) => {
  expect(() => readBase64(text, 'data')).toThrow(words);
});
