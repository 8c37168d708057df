import { z } from 'zod';
import { UserError } from '../../base/common/errors.js';
import { numberOf, objectOf } from '../../base/common/loose.js';
import { decodeFile } from '../../library/entries/decode-file.js';
import { KIND_NAMES } from '../../library/entries/kinds.js';
import { parseLenientJson } from '../../library/entries/lenient-json.js';
import { MEGABYTE } from '../../library/entries/limits.js';
import { BrokenFile } from '../../library/entries/problem.js';

export const MANIFEST_FILE = 'pack.json';
export const PACK_FORMAT = 1;
export const PACK_LIMITS = { maxBytes: 256 * MEGABYTE, maxEntries: 20_000, manifestBytes: 8 * MEGABYTE } as const;

const names = z.array(z.string()).default([]);
const key = z.object({ kind: z.enum(KIND_NAMES), id: z.string() });
const manifestSchema = z.object({
  troupe_pack: z.literal(PACK_FORMAT),
  entries: z.array(key).default([]),
  covers: z.array(key.extend({ file: z.string(), adult: z.boolean().default(false) })).default([]),
  /** Model files are never packed. */
  loras: names,
  /** What the entries refer to and the library lacked. */
  missing: names,
});

export type Manifest = z.infer<typeof manifestSchema>;

export function parseManifest(bytes: Buffer): Manifest {
  const refuse = (problem: string): UserError =>
    new UserError('invalid_request', `The pack's ${MANIFEST_FILE} is damaged: ${problem} Export the pack again.`);
  let json: unknown;
  try {
    json = parseLenientJson(decodeFile(bytes));
  } catch (error) {
    throw error instanceof BrokenFile ? refuse(error.message) : error;
  }
  if ((numberOf(objectOf(json).troupe_pack) ?? 0) > PACK_FORMAT) {
    throw new UserError('invalid_request', 'The pack was made by a newer Troupe. Update this one to import it.');
  }
  const { data, error } = manifestSchema.safeParse(json);
  if (data) return data;
  throw refuse(`"${error.issues[0]?.path.join('.')}" is missing or wrong.`);
}
