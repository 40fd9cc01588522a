// A runner whose case 1 never ends and whose case 2 crashes, for the test of the watchdog.

import process from 'node:process';

process.on('message', ({ index }) => {
  process.send({ doing: `case ${index}` });
  while (index === 1);
  if (index === 2) process.exit(7);
  process.send({ answer: 'done' });
});
process.send({ ready: true });
