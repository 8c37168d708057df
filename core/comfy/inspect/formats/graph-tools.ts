import { numberOf, withoutUndefined } from '../../../base/common/loose.js';
import { readGraph } from '../comfy/read-graph.js';
import { isIdentified, type RawRecipe } from '../loras.js';
import { cleanTextOf, countOf, type Fields, fieldsOf, hashOf, itemsOf, nameOf, seedOf } from '../values.js';
import { civitaiResources } from './civitai-resources.js';
import { readParameters } from './parameters.js';

// These tools render with ComfyUI, and keep notes of their own beside its graph.

export function readStabilityMatrix(source: Fields): RawRecipe | undefined {
  if (source['parameters-json'] === undefined) return undefined;
  const notes = fieldsOf(source['parameters-json']);
  const [graph, text] = [readGraph(source), readParameters(source)];
  const own = {
    positive: cleanTextOf(notes.PositivePrompt),
    negative: cleanTextOf(notes.NegativePrompt),
    seed: seedOf(notes.Seed),
    steps: countOf(notes.Steps),
    cfg: numberOf(notes.CfgScale),
    sampler: nameOf(notes.Sampler),
    width: countOf(notes.Width),
    height: countOf(notes.Height),
  };
  const model = {
    name: nameOf(notes.ModelName),
    hash: hashOf(notes.ModelHash),
    versionId: countOf(notes.ModelVersionId),
  };
  return {
    ...graph,
    ...withoutUndefined(text ?? {}),
    ...withoutUndefined(own),
    generator: 'stability-matrix',
    model: [model, text?.model, graph?.model].find((each) => each && isIdentified(each)),
    loras: graph?.loras.length ? graph.loras : (text?.loras ?? []),
  };
}

/** The graph has the seed that was drawn, and the notes have the hashes and the LoRAs' real names. */
export function readTensorArt(source: Fields): RawRecipe | undefined {
  if (source.generation_data === undefined) return undefined;
  const notes = fieldsOf(source.generation_data);
  const graph = readGraph(source);
  const base = fieldsOf(notes.baseModel);
  const loras = itemsOf(notes.models)
    .map(fieldsOf)
    .filter(({ type }) => /^(?:lora|locon|lycoris|dora)$/i.test(cleanTextOf(type) ?? 'lora'))
    .map(({ modelFileName, hash, weight }) => ({
      name: nameOf(modelFileName),
      hash: hashOf(hash),
      weight: numberOf(weight),
    }));
  const title = nameOf(base.modelFileName);
  return {
    ...formOf(notes),
    sampler: nameOf(notes.ksamplerName ?? notes.samplerName),
    scheduler: nameOf(notes.schedule),
    ...withoutUndefined(graph ?? {}),
    generator: 'tensorart',
    model: { name: graph?.model?.name ?? title, hash: hashOf(base.hash), title },
    loras: loras.length > 0 ? loras : (graph?.loras ?? []),
  };
}

/** After an upscale the graph has no sampler, and only the notes say how the picture was made. */
export function readCivitaiGraph(source: Fields): RawRecipe | undefined {
  const written = fieldsOf(source.prompt).extraMetadata;
  if (written === undefined) return undefined;
  const notes = fieldsOf(written);
  const graph = readGraph(source);
  return {
    ...(graph ?? civitaiResources(itemsOf(notes.resources))),
    ...withoutUndefined({ ...formOf(notes), sampler: nameOf(notes.sampler) }),
    generator: 'civitai',
  };
}

/** The two sites name their generation form's fields alike. */
function formOf(notes: Fields): Omit<RawRecipe, 'generator' | 'loras'> {
  return {
    positive: cleanTextOf(notes.prompt),
    negative: cleanTextOf(notes.negativePrompt),
    seed: seedOf(notes.seed),
    steps: countOf(notes.steps),
    cfg: numberOf(notes.cfgScale),
    width: countOf(notes.width),
    height: countOf(notes.height),
    clipSkip: countOf(notes.clipSkip),
  };
}
