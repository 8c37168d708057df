export type Data = Record<string, unknown>;
export type Path = readonly string[];

export interface Clash {
  path: Path;
  mine: unknown;
  theirs: unknown;
}

export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function textOf(value: unknown): string {
  return [value]
    .flat()
    .filter((part) => typeof part === 'number' || (typeof part === 'string' && part.trim()))
    .join(', ');
}

export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce((inner, key) => (isData(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined), data);
}

/** A copy in which every key keeps its place. `undefined` removes the key. */
export function withValue(data: unknown, [key = '', ...rest]: Path, value: unknown): Data {
  const inner = rest.length > 0 ? withValue(valueAt(data, [key]), rest, value) : value;
  const copy = { ...(isData(data) ? data : {}), [key]: inner };
  if (inner === undefined) delete copy[key];
  return copy;
}

/** Clearing a field leaves no trace of a key or a section that `saved` lacks, and keeps the place of one that it has. */
export function edited(data: Data, saved: Data, path: Path, value: unknown): Data {
  if (value !== '' && !isSame(value, [])) return withValue(data, path, value);
  if (valueAt(saved, path) !== undefined) return withValue(data, path, value);
  const rest = withValue(data, path, undefined);
  const parent = path.slice(0, -1);
  const isLeftEmpty = parent.length > 0 && isSame(valueAt(rest, parent), {});
  return isLeftEmpty && valueAt(saved, parent) === undefined ? edited(rest, saved, parent, '') : rest;
}

/** Joins two edits of `base`. Where both changed one value, the result has mine and `clashes` has both. */
export function merge(base: Data, mine: Data, theirs: Data): { data: Data; clashes: Clash[] } {
  const clashes: Clash[] = [];
  function join(path: Path): unknown {
    const [old, own, other] = [base, mine, theirs].map((data) => valueAt(data, path));
    if (isSame(own, old) || isSame(own, other)) return other;
    if (isSame(other, old)) return own;
    if (isData(own) && isData(other)) {
      const joined = Object.keys({ ...other, ...own }).map((key) => [key, join([...path, key])]);
      return Object.fromEntries(joined.filter(([, value]) => value !== undefined));
    }
    clashes.push({ path, mine: own, theirs: other });
    return own;
  }
  return { data: join([]) as Data, clashes };
}

export function parseEntry(text: string): { data?: Data; problem?: string } {
  try {
    const data: unknown = JSON.parse(text);
    return isData(data) ? { data } : { problem: 'An entry is one object in { }.' };
  } catch (error) {
    return { problem: `This is not JSON yet: ${(error as Error).message}` };
  }
}

export function printEntry(data: Data): string {
  return JSON.stringify(data, null, 2);
}
