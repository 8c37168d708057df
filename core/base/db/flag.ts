/** SQLite cannot bind a boolean. */
export type Flag = 0 | 1;

export function toFlag(value: boolean | undefined): Flag {
  return value ? 1 : 0;
}
