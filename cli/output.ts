export interface JsonFlag {
  json?: boolean;
}

export const JSON_FLAG = ['--json', 'print data as JSON'] as const;

/** Prints `data` for a program, or the lines that `describe` makes of it for a person. */
export function report<T>({ json }: JsonFlag, data: T, describe: (data: T) => string[]): void {
  const lines = json ? [JSON.stringify(data, null, 2)] : describe(data);
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}

/** Names and notes come from downloaded files, and must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
