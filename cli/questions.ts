import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

export interface Questions {
  /** Undefined once the input has ended. A secret is not shown as it is typed. */
  ask(question: string, options?: { secret: boolean }): Promise<string | undefined>;
  close(): void;
}

/** Reads answers from a terminal, or a line each from a pipe. */
export function openQuestions(): Questions {
  let isMuted = false;
  const output = new Writable({
    write(chunk, _, done): void {
      if (!isMuted) process.stderr.write(chunk);
      done();
    },
  });
  const terminal = process.stdin.isTTY === true;
  const reader = createInterface({ input: process.stdin, output, terminal, historySize: 0 });
  reader.on('SIGINT', () => process.exit(130));
  // `question` would drop the lines that a pipe delivers before they are asked for.
  const lines = reader[Symbol.asyncIterator]();
  return {
    async ask(question, { secret } = { secret: false }): Promise<string | undefined> {
      reader.setPrompt(question);
      process.stderr.write(question);
      isMuted = secret;
      const { value } = await lines.next();
      isMuted = false;
      if (secret || !terminal) process.stderr.write('\n');
      // People paste values with their quotes.
      return value?.trim().replace(/^(["'])(.*)\1$/, '$2');
    },
    close: () => reader.close(),
  };
}
