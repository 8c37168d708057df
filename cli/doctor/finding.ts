export interface Finding {
  /** What was looked at, such as `discord` or `disk`. */
  check: string;
  /** Only `fail` keeps Troupe from doing its job. */
  status: 'ok' | 'warn' | 'fail';
  detail: string;
  fix?: string;
}

export const ok = (check: string, detail: string): Finding => ({ check, status: 'ok', detail });
export const warn = (check: string, detail: string, fix: string): Finding => ({ check, status: 'warn', detail, fix });
export const fail = (check: string, detail: string, fix: string): Finding => ({ check, status: 'fail', detail, fix });

/** How long any one server may take to answer. */
export const PATIENCE_MS = 10_000;

const LABELS = { ok: 'ok  ', warn: 'WARN', fail: 'FAIL' };

export function linesOf({ check, status, detail, fix }: Finding): string[] {
  const indent = ' '.repeat(18);
  return [
    `${LABELS[status]}  ${check.padEnd(12)}${detail.replaceAll('\n', `\n${indent}`)}`,
    ...(fix ? [`${indent}${fix}`] : []),
  ];
}

const MAX_LISTED = 10;

export function listed(lines: string[]): string {
  const more = lines.length > MAX_LISTED ? [`…and ${lines.length - MAX_LISTED} more.`] : [];
  return [...lines.slice(0, MAX_LISTED), ...more].join('\n');
}
