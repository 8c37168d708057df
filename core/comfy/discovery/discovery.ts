import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { decodeText } from '../../base/common/decode-text.js';
import { jsonIn } from '../../base/common/loose.js';
import { withoutExtension } from '../../base/common/model-names.js';
import type { ComfyApi } from '../client/api.js';
import type { NodeDefinitions } from '../client/node-definitions.js';
import { examineWorkflow, type FoundWorkflow, paidNodeIn } from './found-workflow.js';

const MAX_TEMPLATES = 2000;
/** The newest are taken. */
const MAX_SAVED = 300;
const MAX_SAVED_BYTES = 4 * 1024 * 1024;
const FETCHES_AT_ONCE = 4;
const USUAL_INPUT = /^(?:ckpt|unet|lora|vae|clip)_name\d?$/;
const UNUSABLE_MEDIA = ['audio', '3d'];

const words = z.array(z.string()).catch([]);
const templateSchema = z.object({
  name: z.string(),
  title: z.string().catch(''),
  tags: words,
  models: words,
  usage: z.number().catch(0),
  openSource: z.boolean().catch(true),
});
const indexSchema = z.array(z.object({ type: z.string().catch(''), templates: z.array(z.unknown()).catch([]) }));
const savedSchema = z.array(z.object({ path: z.string(), size: z.number(), modified: z.number() }));

type Template = z.infer<typeof templateSchema>;
type SavedFile = z.infer<typeof savedSchema>[number];

/** Reads the workflows that one server has: its templates, and those that its owner saved. */
export class Discovery {
  readonly #api: ComfyApi;
  #definitions: NodeDefinitions | undefined;
  #templates = { key: '', found: [] as FoundWorkflow[] };
  /** By path, size and time. */
  #saved = new Map<string, FoundWorkflow>();
  #found: FoundWorkflow[] = [];

  constructor(api: ComfyApi) {
    this.#api = api;
  }

  /** The same array for as long as nothing has changed. Rejects when the server stops answering. */
  async read(definitions: NodeDefinitions): Promise<FoundWorkflow[]> {
    // Nodes and templates change only at a restart, after which the definitions are read again.
    if (definitions !== this.#definitions) await this.#readTemplates(definitions);
    this.#definitions = definitions;
    await this.#readSaved(definitions);
    const found = [...this.#templates.found, ...this.#saved.values()];
    const isSame = found.length === this.#found.length && found.every((each, at) => each === this.#found[at]);
    if (!isSame) this.#found = found;
    return this.#found;
  }

  async #readTemplates(definitions: NodeDefinitions): Promise<void> {
    const index = await this.#api.optional('/templates/index.json');
    const key = fingerprintOf(index, definitions);
    if (key === this.#templates.key) return;
    const found = await fewAtOnce(localTemplatesIn(index), (template) => this.#readTemplate(template, definitions));
    this.#templates = { key, found: found.filter((each) => each !== undefined) };
    this.#saved.clear();
  }

  async #readTemplate(template: Template, definitions: NodeDefinitions): Promise<FoundWorkflow | undefined> {
    const { name, title, tags, models, usage } = template;
    const body = await this.#api.optional(`/templates/${encodeURIComponent(name)}.json`);
    const examined = examineWorkflow(parsed(body), definitions, { tags });
    const { workflow, missingNodes } = examined;
    // Most of the rest make sound or need a clip, and listing those would only bury what can be mended.
    const isOfUse = workflow ? !paidNodeIn(workflow.graph, definitions) : missingNodes.length > 0;
    if (!isOfUse) return undefined;
    return { ...examined, source: 'template', name, title: title || name, usage, modelLabels: models };
  }

  async #readSaved(definitions: NodeDefinitions): Promise<void> {
    const listing = await this.#api.optional('/userdata?dir=workflows&recurse=true&split=false&full_info=true');
    const files = (savedSchema.safeParse(parsed(listing)).data ?? [])
      .filter(({ path }) => /(?:^|[/\\])[^./\\][^/\\]*\.json$/i.test(path))
      .sort((a, b) => b.modified - a.modified)
      .slice(0, MAX_SAVED);
    const saved = await fewAtOnce(files, async (file) => {
      const stamp = [file.path, file.size, file.modified].join('\n');
      return [stamp, this.#saved.get(stamp) ?? (await this.#readSavedFile(file, definitions))] as const;
    });
    this.#saved = new Map(saved);
  }

  async #readSavedFile({ path, size }: SavedFile, definitions: NodeDefinitions): Promise<FoundWorkflow> {
    const name = path.replaceAll('\\', '/').replace(/\.json$/i, '');
    const about = { source: 'saved' as const, name, title: name, usage: 0, modelLabels: [] };
    if (size > MAX_SAVED_BYTES) {
      const problem = `It is larger than ${MAX_SAVED_BYTES / 2 ** 20} MB. Remove embedded data, and save it again.`;
      return { ...about, downloads: [], missingNodes: [], problem };
    }
    const body = await this.#api.optional(`/userdata/${encodeURIComponent(`workflows/${path}`)}`);
    const examined = examineWorkflow(parsed(body), definitions, {});
    const paid = examined.workflow && paidNodeIn(examined.workflow.graph, definitions);
    if (!paid) return { ...about, ...examined };
    const problem = `The node ${paid} spends credits. To let members run it, put the workflow into the library's workflows folder.`;
    return { ...about, ...examined, problem };
  }
}

/** The node classes through which these workflows load files that are on none of the usual lists. */
export function otherLoadersIn(found: readonly FoundWorkflow[]): string[] {
  const isOtherFile = ([input, value]: [string, unknown]): boolean =>
    typeof value === 'string' && withoutExtension(value) !== value && !USUAL_INPUT.test(input);
  const nodes = found.flatMap(({ workflow }) => Object.values(workflow?.graph ?? {}));
  const loaders = nodes.filter(({ inputs }) => Object.entries(inputs).some(isOtherFile));
  return [...new Set(loaders.map(({ class_type }) => class_type))].sort();
}

function localTemplatesIn(index: Buffer | undefined): Template[] {
  const templates = (indexSchema.safeParse(parsed(index)).data ?? [])
    .filter(({ type }) => !UNUSABLE_MEDIA.includes(type))
    .flatMap(({ templates }) => templates.flatMap((each) => templateSchema.safeParse(each).data ?? []))
    .filter(({ name, openSource }) => openSource && !name.startsWith('api_'));
  // A template can stand in two categories.
  return [...new Map(templates.map((template) => [template.name, template])).values()].slice(0, MAX_TEMPLATES);
}

/** Leaves out the lists of model files, which change without changing what a workflow converts to. */
function fingerprintOf(index: Buffer | undefined, { classes }: NodeDefinitions): string {
  const hash = createHash('sha1').update(index ?? '');
  for (const [name, { inputs }] of Object.entries(classes)) {
    const shapes = inputs.map(
      (input) => `${input.name}:${/name\d?$|^image$/.test(input.name) || input.options?.length}`,
    );
    hash.update(`${name} ${shapes}`);
  }
  return hash.digest('hex');
}

/** A proxy may answer with a page of its own, and a saved file may be cut short. */
function parsed(body: Buffer | undefined): unknown {
  return body && jsonIn(decodeText(body));
}

/** Keeps the order, and hands the event loop back after each item. */
async function fewAtOnce<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = items.entries();
  async function takeTurns(): Promise<void> {
    for (const [at, item] of waiting) {
      results[at] = await work(item);
      await setImmediate();
    }
  }
  await Promise.all(Array.from({ length: FETCHES_AT_ONCE }, takeTurns));
  return results;
}
