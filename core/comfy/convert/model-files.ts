import { z } from 'zod';
import { arrayOf, objectOf } from '../../base/common/loose.js';
import { rawGraphsIn } from './editor-file.js';

const modelSchema = z.object({ name: z.string().min(1), url: z.url({ protocol: /^https?$/ }), directory: z.string() });

/** A file that a workflow says it needs, where to get it, and the folder under `models/` that it belongs in. */
export type DeclaredModel = z.infer<typeof modelSchema>;

/** What the nodes of an editor-format workflow declare, each file once. Nodes that are switched off count too. */
export function declaredModels(data: unknown): DeclaredModel[] {
  const nodes = rawGraphsIn(data).flatMap((graph) => arrayOf(graph.nodes));
  // Older workflows have one list for all their nodes.
  const lists = [...nodes.map((node) => objectOf(objectOf(node).properties).models), objectOf(data).models];
  const models = new Map<string, DeclaredModel>();
  for (const raw of lists.flatMap(arrayOf)) {
    const model = modelSchema.safeParse(raw).data;
    const key = `${model?.directory}/${model?.name}`;
    if (model && !models.has(key)) models.set(key, model);
  }
  return [...models.values()];
}
