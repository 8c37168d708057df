import type { Graph, Link } from '../client/graph.js';
import {
  inputsAt,
  isAmong,
  isLink,
  isSameLink,
  nodeAt,
  type Site,
  sitesFeeding,
  sitesOf,
  upstreamOf,
  valueAt,
} from './links.js';
import { encodersOf, originOf, resolveLink, type Side } from './trace.js';

/** Where a graph keeps what a recipe is made of. Single settings are those of the first sampler. */
export interface Survey {
  /** In the order that they run. */
  samplers: string[];
  /** The main prompt of each sampler. */
  positive: Site[];
  /** Every positive text, those of regions and detailers too. */
  allPositive: Site[];
  negative: Site[];
  seeds: Site[];
  steps?: Site;
  cfg?: Site;
  sampler?: Site;
  scheduler?: Site;
  denoise?: Site;
  sigmas?: Site;
  width?: Site;
  height?: Site;
  checkpoint?: Site;
  model?: Link;
  /** Other models that work on the same prompt, such as the second expert of a pair. */
  experts: Link[];
  clip?: Link;
  vae?: Link;
  /** The first sampler's latent, when that is an empty one. */
  emptyLatent?: Site;
  /** The file name of the picture that the first sampler starts from. */
  picture?: Site;
}

const CHECKPOINT_INPUTS = ['ckpt_name', 'unet_name'];

/** Walks back from `output`. */
export function surveyGraph(graph: Graph, output: string): Survey {
  const nodes = upstreamOf(graph, output);
  const samplers = nodes.filter((id) => isLink(inputsAt(graph, id).latent_image));
  const parts = samplers[0] === undefined ? [] : partsOf(graph, samplers[0]);
  const setting = (input: string): Site | undefined => siteNamed(graph, parts, [input]);
  const linked = (site: Site | undefined): unknown => site && valueAt(graph, site);

  const positive = samplers.flatMap((id) => textsOf(graph, partsOf(graph, id), 'positive')[0] ?? []);
  const guided = nodes.filter((id) => isGuided(graph, id));
  const allPositive = textsOf(graph, guided, 'positive').flat();
  const loader = siteNamed(graph, nodes, CHECKPOINT_INPUTS);
  const model = originOf(graph, linked(setting('model')), 'model') ?? (loader && [loader.node, 0]);
  const encoders = positive.map(({ node }) => node);
  const decoders = nodes.filter((id) => nodeAt(graph, id)?.class_type.startsWith('VAEDecode'));
  return {
    samplers,
    positive,
    allPositive,
    // Models without a negative prompt often have the positive one wired to both sides.
    negative: textsOf(graph, guided, 'negative')
      .flat()
      .filter((site) => !isAmong(allPositive, site)),
    seeds: sitesOf(graph, nodes).filter(({ input }) => input === 'seed' || input === 'noise_seed'),
    steps: setting('steps'),
    cfg: siteNamed(graph, parts, ['cfg', 'cfg_conds', 'video_cfg']),
    sampler: setting('sampler_name'),
    scheduler: setting('scheduler'),
    denoise: setting('denoise'),
    sigmas: setting('sigmas'),
    checkpoint: model && siteNamed(graph, [model[0]], CHECKPOINT_INPUTS),
    model,
    experts: expertsOf(graph, samplers).filter((link) => !model || !isSameLink(link, model)),
    clip: originOf(graph, linked(siteNamed(graph, encoders, ['clip', 'opt_clip'])), 'clip'),
    vae: resolveLink(graph, linked(siteNamed(graph, decoders, ['vae']))),
    ...surveyCanvas(graph, setting('latent_image')),
  };
}

/** A refiner or an upscaler has a text encoder of its own, and is no model for the first one's LoRAs. */
function expertsOf(graph: Graph, samplers: readonly string[]): Link[] {
  const promptOf = (id: string): string | undefined => textsOf(graph, partsOf(graph, id), 'positive')[0]?.[0]?.node;
  const [first] = samplers.map(promptOf);
  const origins = samplers
    .filter((id) => first !== undefined && promptOf(id) === first)
    .flatMap((id) => sitesOf(graph, partsOf(graph, id)))
    .filter(({ input }) => input === 'model' || input === 'model_negative')
    .map((site) => originOf(graph, valueAt(graph, site), 'model'))
    .filter((link): link is Link => link !== undefined && 'unet_name' in inputsAt(graph, link[0]));
  return [...new Map(origins.map((link) => [link.join(), link])).values()];
}

function surveyCanvas(graph: Graph, latent: Site | undefined): Partial<Survey> {
  const [canvas] = (latent && resolveLink(graph, valueAt(graph, latent))) ?? [];
  if (!latent || canvas === undefined) return {};
  // Video models pass their latent through nodes that add frames and sound to it.
  const chain = upstreamOf(graph, canvas, ({ input }) => input === 'latent' || input === 'video_latent').reverse();
  return {
    width: siteNamed(graph, chain, ['width']),
    height: siteNamed(graph, chain, ['height']),
    emptyLatent: /empty|^TextEncode/i.test(nodeAt(graph, canvas)?.class_type ?? '') ? latent : undefined,
    picture: sitesFeeding(graph, latent).find(
      ({ node, input }) => input === 'image' && nodeAt(graph, node)?.class_type === 'LoadImage',
    ),
  };
}

/** A custom sampler spreads its settings over these nodes. */
export function partsOf(graph: Graph, sampler: string): string[] {
  const { guider, sigmas, sampler: method } = inputsAt(graph, sampler);
  return [sampler, ...[guider, sigmas, method].flatMap((value) => resolveLink(graph, value)?.[0] ?? [])];
}

/** Samplers, guiders and detailers: the nodes that give a conditioning its side. */
function isGuided(graph: Graph, id: string): boolean {
  const { class_type = '', inputs = {} } = nodeAt(graph, id) ?? {};
  return !class_type.startsWith('Context') && [inputs.model, inputs.latent_image, inputs.clip].some(isLink);
}

export function textsOf(graph: Graph, nodes: readonly string[], side: Side): Site[][] {
  return nodes.flatMap((id) => {
    const behind = (input: string): Site[][] => encodersOf(graph, inputsAt(graph, id)[input], side);
    if (side === 'negative') return behind('negative');
    // Editing models give a dual guider the negative prompt with their picture as the second conditioning.
    const negative = 'cond2' in inputsAt(graph, id) ? behind('negative').flat() : [];
    const second = behind('cond2').filter(([site]) => site && !isAmong(negative, site));
    return [...['positive', 'conditioning', 'cond1'].flatMap(behind), ...second];
  });
}

function siteNamed(graph: Graph, nodes: readonly string[], names: readonly string[]): Site | undefined {
  return sitesOf(graph, nodes).find(({ input }) => names.includes(input));
}
