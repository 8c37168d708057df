import { z } from 'zod';
import type { Editor } from '../../../core/curation/editing/editor.js';
import type { Catalogue } from '../../../core/library/entries/catalogue.js';
import { jsonSchemaOf } from '../../../core/library/entries/fields.js';
import { KIND_NAMES, KINDS } from '../../../core/library/entries/kinds.js';
import { REFUSALS } from '../../errors.js';
import type { App } from '../../types.js';
import { BASE, tags } from './shapes.js';

const kindSchema = z.object({
  kind: z.enum(KIND_NAMES),
  plural: z.string(),
  folder: z.string(),
  id_key: z.string(),
  name_key: z.string(),
  id_is_path: z.boolean(),
  has_lora: z.boolean(),
  sections: z.record(z.string(), z.array(z.string()).readonly()).describe('Prompt text, with its keys in prompt order'),
  references: z.array(z.object({ field: z.string(), kind: z.enum(KIND_NAMES) })),
  schema: z.record(z.string(), z.unknown()).describe('JSON Schema'),
  count: z.number(),
});
const overviewSchema = z.object({
  kinds: z.array(kindSchema),
  problems: z
    .array(z.object({ file: z.string(), line: z.number().optional(), cause: z.string(), type: z.string() }))
    .readonly(),
});
export type OverviewView = z.infer<typeof overviewSchema>;

export function overviewRoutes(app: App, editor: Editor): void {
  const response = { 200: overviewSchema, ...REFUSALS };
  app.get(
    BASE,
    { schema: { tags, summary: "The kinds of entry, and the library's problems", response } },
    ({ actor }) => overviewOf(editor.catalogue(actor)),
  );
  app.post(
    `${BASE}/rescan`,
    { schema: { tags, summary: 'Read the files that have changed, now', response } },
    async ({ actor }) => overviewOf(await editor.rescan(actor)),
  );
}

function overviewOf(catalogue: Catalogue): z.infer<typeof overviewSchema> {
  const kinds = KIND_NAMES.map((kind) => {
    const { plural, folder, idKey, nameKey, idIsPath, hasLora, sections, references, schema } = KINDS[kind];
    return {
      kind,
      plural,
      folder,
      id_key: idKey,
      name_key: nameKey,
      id_is_path: idIsPath,
      has_lora: hasLora,
      sections,
      references: references.map(({ path, kind }) => ({ field: path.join('.'), kind })),
      schema: jsonSchemaOf(schema),
      count: catalogue.list(kind).length,
    };
  });
  return { kinds, problems: catalogue.problems };
}
