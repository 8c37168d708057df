export const RECIPE_LIMITS = {
  pictureBytes: 25 * 2 ** 20,
  documentBytes: 2 ** 20,
  loras: 100,
  characters: 64_000,
  title: 200,
  tags: 50,
  tagLength: 60,
  /** Stored pictures are shrunk to this. */
  side: 1536,
  /** Of one import. */
  items: 20_000,
  folders: 20_000,
  /** Of the files, links and uploads that one request names, each. */
  named: 1000,
} as const;
