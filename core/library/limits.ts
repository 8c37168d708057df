export const MEGABYTE = 1024 * 1024;

export const LIBRARY_LIMITS = {
  entryBytes: MEGABYTE,
  wildcardBytes: 8 * MEGABYTE,
  nesting: 32,
} as const;
