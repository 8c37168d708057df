import { createRequire } from 'node:module';
import pino from 'pino';
import type pinoPretty from 'pino-pretty';
import type { Log } from '../core/base/common/log.js';

/** Loaded only for a terminal. */
const pretty = (): typeof pinoPretty => createRequire(import.meta.url)('pino-pretty');

/** Logs go to stderr, so that stdout is only data: as lines for a person, as JSON for a program. */
export function createLog(level: string, forPerson: boolean = process.stderr.isTTY): Log {
  const stream = forPerson
    ? pretty()({
        destination: process.stderr,
        sync: true,
        colorize: Boolean(process.stderr.isTTY) && process.stderr.hasColors(),
        translateTime: 'SYS:HH:MM:ss',
      })
    : process.stderr;
  // Only the stack: errors of HTTP clients also carry URLs and headers, and those hold tokens.
  const err = (error: unknown): string => (error instanceof Error ? (error.stack ?? error.message) : String(error));
  return pino({ level, base: undefined, serializers: { err } }, stream);
}
