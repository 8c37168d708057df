import { pathKey } from '../../base/common/model-names.js';
import { fold } from '../../base/common/text.js';
import type { Model, ModelState } from './model.js';

/** Every filter must pass. Case and accents do not matter. */
export interface ModelFilters {
  /** Words that must all occur in its names, triggers, tags or base model. */
  query?: string;
  trigger?: string;
  tag?: string;
  /** With its subfolders. */
  folder?: string;
  /** A base model or a family. */
  baseModel?: string;
  favourite?: boolean;
  /** Excluded models are found only by asking for them here. */
  state?: ModelState;
}

interface Text {
  name: string;
  /** Each starts with a line break, so that the start of one can be searched for. */
  titles: string;
  all: string;
  triggers: string;
  tags: string[];
  bases: string[];
}

const STATES: Record<ModelState, (model: Model) => boolean> = {
  broken: ({ broken }) => broken !== null,
  unseen: ({ servers }) => servers.length === 0,
  offline: ({ offline }) => offline,
  unhashed: ({ path, sha256 }) => path !== null && sha256 === null,
  unidentified: ({ civitaiVersionId }) => civitaiVersionId === null,
  excluded: ({ excluded }) => excluded,
};

const textOfModel = new WeakMap<Model, Text>();
const textsOfList = new WeakMap<readonly Model[], Text[]>();

/** Those whose name starts with the query come first, then those whose name holds it. Otherwise the order stays. */
export function searchModels(lists: (readonly Model[])[], filters: ModelFilters): Model[] {
  const [query = '', trigger, tag, base] = [filters.query, filters.trigger, filters.tag, filters.baseModel].map(
    (text) => fold(text ?? ''),
  );
  const folder = pathKey(filters.folder ?? '')
    .split('/')
    .filter(Boolean)
    .map((part) => `${part}/`)
    .join('');
  const compactBase = compact(base ?? '');
  const words = query.split(' ').filter(Boolean);
  const start = `\n${query}`;
  const { state, favourite } = filters;
  const [starting, holding, others]: [Model[], Model[], Model[]] = [[], [], []];
  for (const models of lists) {
    const texts = textsOfList.get(models) ?? models.map(textOf);
    textsOfList.set(models, texts);
    texts.forEach((text, position) => {
      const model = models[position];
      if (!model || !words.every((word) => text.all.includes(word))) return;
      if ((model.excluded && state !== 'excluded') || (state && !STATES[state](model))) return;
      if (favourite !== undefined && model.favourite !== favourite) return;
      if ((folder && !text.name.startsWith(folder)) || (trigger && !text.triggers.includes(trigger))) return;
      if ((tag && !text.tags.some((each) => each.startsWith(tag))) || (base && !text.bases.includes(compactBase)))
        return;
      if (text.titles.includes(start)) starting.push(model);
      else if (text.titles.includes(query)) holding.push(model);
      else others.push(model);
    });
  }
  return starting.concat(holding, others);
}

/** People write SD 1.5 as sd1.5 and sd15 too. */
function compact(base: string): string {
  return base.replace(/[ ._-]/g, '');
}

function textOf(model: Model): Text {
  const known = textOfModel.get(model);
  if (known) return known;
  const lines = (texts: string[]): string => texts.map((text) => `\n${fold(text)}`).join('');
  const titles = lines([model.name, model.name.slice(model.name.lastIndexOf('/') + 1), model.displayName]);
  const triggers = lines([...model.triggers, ...model.trainingTags]);
  const tags = model.tags.map(fold);
  const bases = [model.baseModel ?? '', model.family ?? ''].map(fold);
  const text = {
    name: pathKey(model.name),
    titles,
    triggers,
    tags,
    bases: bases.map(compact),
    all: [titles, triggers, ...tags, ...bases, ...bases.map((base) => base.replaceAll(' ', ''))].join('\n'),
  };
  textOfModel.set(model, text);
  return text;
}
