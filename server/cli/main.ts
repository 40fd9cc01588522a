#!/usr/bin/env node
import { requireNode } from '../node-version.js';

requireNode('command');

// Node exits with 0 whenever nothing is left to wait for, even in the middle of a command.
let finished = false;
process.on('exit', (code) => {
  if (finished || code !== 0) return;
  console.error('evengrid: The command stopped before its end, so its output is incomplete.');
  process.exitCode = 1;
});

// Not `await`, which the oldest versions of Node could not even parse.
void import('./program.js').then(({ runProgram }) => runProgram()).then(() => (finished = true));
