import type { Accepted } from '../../api/routes/generate.js';
import { withCleanup } from '../../app/cleanup.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { Selection } from '../../core/planning/prompt/selection.js';
import { assertCanRender, saveImages } from '../follow-jobs.js';
import { imagePaths } from '../image-paths.js';
import { type JsonFlag, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';

export interface ImagineFlags extends JsonFlag {
  output?: string;
}

export function imagine(settings: Settings, selection: Selection, flags: ImagineFlags): Promise<void> {
  return withCleanup(async (cleanup) => {
    const pathOf = imagePaths(flags.output);
    const { client, isTemporary } = await reachInstance(settings, cleanup);
    await assertCanRender(client, isTemporary);
    const ids = (await client.json<Accepted>('POST', '/api/v1/generate', selection)).jobs.map(({ job_id }) => job_id);
    const saved = await saveImages(client, ids, pathOf);

    const remarks = saved.flatMap(({ file, error, status, warnings }) =>
      file ? warnings : (error ?? `The job was ${status}.`),
    );
    for (const remark of new Set(remarks)) process.stderr.write(`${remark}\n`);
    report(flags, { jobs: saved }, ({ jobs }) =>
      jobs.flatMap(({ file, seed }) => (file ? `${file} (seed ${seed})` : [])),
    );
    if (saved.some(({ file }) => !file)) process.exitCode = 1;
  });
}
