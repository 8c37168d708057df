const MAX_SETTINGS = 2000;
const KEY = /\s{0,16}([^:,]{1,100}): ?/y;

/** Reads A1111's `Key: value, Key: "quoted, value", Key: {"bare": "JSON"}`, by lower-case key. */
export function parseSettings(line: string): Map<string, string> {
  const settings = new Map<string, string>();
  // Once a quote or bracket has failed to close, the search for an end is not repeated.
  let isBalanced = true;
  for (let at = 0, count = 0; at < line.length && count < MAX_SETTINGS; count++) {
    KEY.lastIndex = at;
    const key = KEY.exec(line)?.[1]?.trim().toLowerCase();
    const start = key === undefined ? at : KEY.lastIndex;
    const closed: number | undefined = isBalanced ? closeOf(line, start) : start;
    isBalanced &&= closed !== undefined;
    const comma = line.indexOf(',', closed ?? start);
    const end = comma < 0 ? line.length : comma;
    if (key && !settings.has(key)) settings.set(key, unquoted(line.slice(start, end).trim()));
    at = end + 1;
  }
  return settings;
}

/** Where the string, list or object that begins at `start` ends. Any other value ends at once. */
function closeOf(line: string, start: number): number | undefined {
  let depth = 0;
  let isQuoted = false;
  for (let at = start; at < line.length; at++) {
    const character = line[at];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted) at += Number(character === '\\');
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    if (!isQuoted && depth <= 0) return at;
  }
  return undefined;
}

function unquoted(value: string): string {
  if (!value.startsWith('"') || !value.endsWith('"')) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value.slice(1, -1);
  }
}
