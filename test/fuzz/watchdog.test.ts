import { expect, onTestFinished, test } from 'vitest';
import { Watchdog } from './watchdog.js';

test('the watchdog reports a hang and a crash, and goes on', async () => {
  const watchdog = new Watchdog(new URL('faulty-runner.js', import.meta.url), 2000);
  onTestFinished(() => watchdog.stop());
  const run = (index: number) => watchdog.run({ seed: 0, index });
  expect(await run(1)).toEqual({ doing: 'case 1', fault: 'No answer in 2 s.' });
  expect(await run(2)).toMatchObject({ fault: 'The process ended with 7.' });
  expect(await run(3)).toEqual({ doing: 'case 3', answer: 'done' });
});
