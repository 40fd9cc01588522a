import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { curlCommands, type Source } from '../../server/playground/command.js';

const SERVICE = new URL('http://user:secret@localhost:3000/grid/?stray=1#top');
const AWKWARD = [...`'"\\%$\`!#&;|<>*?~-@ \n\r\t`, '\x1b', '\u202e', 'é', '😀', 'n', '0', '$(id)'];
const awkward = (...more: string[]) => fc.string({ unit: fc.constantFrom(...AWKWARD, ...more) });
const commandsFor = (source: Source) => curlCommands(SERVICE, { n: 64, p: '1/4' }, source);

/** What a real shell makes of the commands, when `curl` is the given function. */
function runWith(curl: string, source: Source): string {
  const script = `curl() { ${curl}; }\n${commandsFor(source)}`;
  return execFileSync('sh', ['-c', script], { input: '', encoding: 'utf8' });
}

test('names the routes beside the page, without its credentials', () => {
  expect(commandsFor({ fileName: 'a.pdf' }).split('\n')).toEqual([
    "curl -fsS 'http://localhost:3000/grid/encode?n=64&p=1/4' \\",
    '  --data-binary @./a.pdf -o ./a.pdf.pages',
    '',
    "curl -fsS 'http://localhost:3000/grid/decode?n=64&p=1/4' \\",
    '  --data-binary @./a.pdf.pages -o ./a.pdf.decoded',
  ]);
});

test('any text reaches curl unchanged', () => {
  fc.assert(
    fc.property(awkward('\0'), (text) => {
      expect(runWith('cat', { text })).toBe(text);
    }),
    { examples: [[''], ['-n'], ['%s\\n'], ['\x001']] },
  );
});

test('any file name reaches curl as one word', () => {
  fc.assert(
    fc.property(awkward(), (fileName) => {
      const words = runWith(`printf '%s\\0' "$4" "$6"`, { fileName }).split('\0');
      const path = `./${fileName}`;
      expect(words).toEqual([`@${path}`, `${path}.pages`, `@${path}.pages`, `${path}.decoded`, '']);
    }),
    { examples: [['-'], ['name\n']] },
  );
});

test('long text is read from a file', () => {
  const commands = commandsFor({ text: 'x'.repeat(5000) });
  expect(commands).toMatch(/^# Save the text as message.txt.* @message.txt /s);
  expect(commands).not.toContain('xx');
});
