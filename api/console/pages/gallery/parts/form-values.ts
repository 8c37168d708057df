export function splitList(text: string, separator = ','): string[] {
  return text.split(separator).flatMap((item) => item.trim() || []);
}

/** Only what was changed is sent, so that a change made elsewhere to another field stays. */
export function changesTo<T extends object>(before: T, typed: Partial<T>): Partial<T> | undefined {
  const changed = Object.entries(typed).filter(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(before[key as keyof T]),
  );
  return changed.length > 0 ? (Object.fromEntries(changed) as Partial<T>) : undefined;
}
