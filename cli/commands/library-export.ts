import { existsSync } from 'node:fs';
import { withCleanup } from '../../app/cleanup.js';
import { writeAtomically } from '../../core/base/common/atomic-write.js';
import { codeOf, UserError } from '../../core/base/common/errors.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { manifestIn } from '../../core/curation/packs/read-pack.js';
import { type JsonFlag, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';

export interface ExportFlags extends JsonFlag {
  output: string;
  covers: boolean;
  overwrite?: boolean;
}

export async function exportPack(settings: Settings, chosen: string[], flags: ExportFlags): Promise<void> {
  const { output: file } = flags;
  if (!flags.overwrite && existsSync(file)) {
    throw new UserError('conflict', `${file} exists. Choose another name, or add --overwrite.`);
  }
  const pack = await withCleanup(async (cleanup) => {
    const { client } = await reachInstance(settings, cleanup);
    return client.bytes('POST', '/api/v1/packs/export', { entries: chosen, covers: flags.covers });
  });
  await writeAtomically(file, pack).catch((cause: unknown) => {
    throw new UserError('invalid_request', `Could not write ${file} (${codeOf(cause)}). Choose another place.`, {
      cause,
    });
  });
  const { entries, covers, loras, missing } = await manifestIn(pack);
  report(flags, { file, entries, covers: covers.length, loras, missing }, () => [
    ...entries.map(({ kind, id }) => `${kind} ${id}`),
    ...loras.map((name) => `Needs the LoRA ${name}`),
    ...missing.map((name) => `Not in the library: ${name}`),
    `Wrote ${file}. Entries: ${entries.length}. Covers: ${covers.length}.`,
  ]);
}
