export const KILOBYTE = 1024;
export const MEGABYTE = 1024 * KILOBYTE;

export const LIBRARY_LIMITS = {
  entryBytes: MEGABYTE,
  cardPictureBytes: 25 * MEGABYTE,
  wildcardBytes: 8 * MEGABYTE,
  /** It takes far longer to read than plain text. */
  yamlBytes: 2 * MEGABYTE,
  workflowBytes: 4 * MEGABYTE,
  workflowPictureBytes: 64 * MEGABYTE,
  /** Every job that uses a workflow stores its graph. */
  graphBytes: 128 * KILOBYTE,
  graphNodes: 500,
  nesting: 32,
} as const;
