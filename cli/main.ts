#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { UserError } from '../core/base/common/errors.js';
import { createProgram } from './program.js';

const LONG_RUNNING = ['start', 'worker'];

const program = createProgram().hook('preAction', (_, command) => {
  // On a machine with memory to spare, V8 otherwise lets garbage grow to several times what is in use.
  if (LONG_RUNNING.includes(command.name())) setFlagsFromString('--heap-growing-percent=30');
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = 1;
  if (error instanceof UserError) process.stderr.write(`${error.message}\n`);
  else console.error(error);
}
// A library's idle socket or timer must not keep a finished command alive. Pipes are flushed first.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
