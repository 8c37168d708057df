#!/usr/bin/env node
import { UserError } from '../core/common/errors.js';
import { createProgram } from './program.js';

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = 1;
  if (error instanceof UserError) process.stderr.write(`${error.message}\n`);
  else console.error(error);
}
// A library's idle socket or timer must not keep a finished command alive. Pipes are flushed first.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
