import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readJson } from '../../server/http/work/json.js';
import { copyOf } from '../../server/http/work/memory.js';
import { randomBytes } from '../support/payloads.js';

/** The reader decodes so many bytes at a time. */
const PIECE = 48 << 10;
const SEEDED = { seed: 13 };

const ENCODINGS = {
  'UTF-8': (text: string) => Buffer.from(text),
  'UTF-16LE': (text: string) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text: string) => Buffer.from(text, 'utf16le').swap16(),
};

function read(body: string | Buffer) {
  const { bytes, fields } = readJson(copyOf(Buffer.from(body)), 'data', ['other']);
  return { bytes: Buffer.from(bytes), other: fields.get('other') };
}

const readBase64 = (data: string) => read(JSON.stringify({ data })).bytes;
const readValue = (json: string) => read(`{"data": "", "other": ${json}}`).other;

describe('base64', () => {
  it('may be wrapped, unpadded or URL-safe', () => {
    const lineEnd = fc.constantFrom('', '\n', '\r\n', ' ', '\n\t');
    const alphabet = fc.constantFrom<BufferEncoding>('base64', 'base64url');
    const width = fc.integer({ min: 1, max: 76 });
    const length = fc.oneof(fc.nat(100), fc.nat(2 * PIECE));
    fc.assert(
      fc.property(length, alphabet, width, lineEnd, (size, encoding, columns, end) => {
        const bytes = Buffer.from(randomBytes(size));
        const lines = new RegExp(`.{1,${columns}}`, 'g');
        return readBase64(bytes.toString(encoding).replace(lines, `$&${end}`)).equals(bytes);
      }),
      { ...SEEDED, numRuns: 40 },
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
  ])('may not be %j', (text, words) => {
    expect(() => readBase64(text)).toThrow(words);
  });

  it('is refused by the place of a fault in a later piece', () => {
    const digits = 'A'.repeat(3 * PIECE);
    expect(() => readBase64(`${digits}…`)).toThrow(`"…" at character ${digits.length + 1}`);
    expect(() => readBase64(`aA==${' '.repeat(PIECE)}A`)).toThrow('after the "=" at character 3');
  });
});

describe.each(Object.entries(ENCODINGS))('JSON in %s', (_, encode) => {
  const text = String.raw`"other": ["\\", "é𝄞\"", false, -0.25e+2], "d\u0061ta": "\/\/\u0038\n=" }`;

  it('is the same wherever a piece ends, with or without a byte-order mark', () => {
    const unit = encode(' ').length;
    for (let shift = 0; shift <= encode(text).length / unit + 4; shift++) {
      const body = `${shift % 2 ? '\ufeff' : ''}{${' '.repeat(PIECE / unit - shift)}${text}`;
      expect(read(encode(body))).toEqual({
        bytes: Buffer.from([255, 255]),
        other: ['\\', 'é𝄞"', false, -25],
      });
    }
  });

  it.each([
    ['{"data": "aGk=", }', 18],
    ['{"data" "aGk="}', 9],
    ['{"data": "aG\\qk="}', 13],
    [`{"data": "${'A'.repeat(100_000)}\n"}`, 100_011],
  ])('has the place of its syntax error named (%#)', (text, place) => {
    expect(() => read(encode(text))).toThrow(`not valid JSON at character ${place}.`);
  });

  it('may not end in the middle of a character', () => {
    const body = Buffer.concat([encode('{"data": ""}'), Buffer.from([0xe2])]);
    expect(() => read(body)).toThrow('not valid JSON');
  });
});

describe('JSON', () => {
  it('is valid exactly when JSON.parse says so', () => {
    const marks = [
      ...'{}[],:" \n\\-+.eE019u\t\u0001\u00a0',
      'true',
      'null',
      '""',
      '\\u00e9',
      '"a":',
    ];
    const value = fc.array(fc.constantFrom(...marks), { maxLength: 6 });
    const attempt = (parse: () => unknown) => {
      try {
        return JSON.stringify(parse(), (_, each) =>
          each instanceof Map ? Object.fromEntries(each) : each,
        );
      } catch {
        return 'refused';
      }
    };
    fc.assert(
      fc.property(value, (parts) => {
        const json = `[${parts.join('')}]`;
        return attempt(() => readValue(json)) === attempt(() => JSON.parse(json));
      }),
      { ...SEEDED, numRuns: 5000 },
    );
  });

  it('has the numbers of JSON.parse, however they are spelled', () => {
    const number = fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.0{0,3}\d{1,20})?([eE][+-]?\d{1,3})?$/);
    fc.assert(
      fc.property(number, (json) => Object.is(readValue(json), JSON.parse(json))),
      SEEDED,
    );
    const zeros = '0'.repeat(2 * PIECE);
    const sevens = [
      `7.${zeros}`,
      `7${zeros}e-${zeros.length}`,
      `0.${zeros}7E${zeros.length + 1}`,
      `7e${zeros}`,
    ];
    expect(sevens.map(readValue)).toEqual([7, 7, 7, 7]);
    expect(readValue(`1e${'9'.repeat(PIECE)}`)).toBe(Infinity);
  });

  it('counts the last of two equal names, whatever the first holds', () => {
    for (const first of ['"not base64…"', `"${'A'.repeat(2 * PIECE)}"`, '{"data": 1}']) {
      expect(String(read(`{"data": ${first}, "data": "aGk="}`).bytes)).toBe('hi');
    }
    expect(() => read('{"data": "aGk=", "data": null}')).toThrow('not a string');
  });

  it('keeps only the start of a long string, and bytes that are no UTF-8 do not matter there', () => {
    const long = Buffer.from(`{"other": "${'\xff'.repeat(3 * PIECE)}", "data": "aGk="}`, 'latin1');
    const { bytes, other } = read(long);
    expect([String(bytes), String(other).length]).toEqual(['hi', 800]);
  });
});
