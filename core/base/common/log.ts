import type { Logger } from 'pino';

/** The part of pino that services use. */
export type Log = Pick<Logger, 'debug' | 'info' | 'warn' | 'error'>;
