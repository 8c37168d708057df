import type { Graph } from '../client/graph.js';
import { canCutOut } from './cut-out.js';
import {
  addNode,
  classAt,
  consumersOf,
  inputsAt,
  nodeAt,
  relink,
  type Site,
  sitesOf,
  upstreamOf,
  valueAt,
} from './links.js';
import { isMoving } from './output.js';
import { hasPlaceholder, marksIn, type Placeholder } from './placeholders.js';
import { surveyGraph } from './survey.js';
import { type PictureInput, type PictureRole, WorkflowError } from './workflow.js';

type Role = PictureInput['role'];

const LOADER = /^LoadImage(?:Mask|Output)?$/;
/** How a picture is used, written `class.input`, and what that makes it. The first that fits wins. */
const USES: [use: RegExp, role: PictureRole][] = [
  [/\.(?:start_image|first_frame|init_image)$/, 'start'],
  [/\.(?:end_image|last_frame)$/, 'last'],
  [/inpaint|outpaint/i, 'start'],
  [/^ReferenceLatent\.latent$|^TextEncode.*\.image|reference_?image|\.ref_image/i, 'reference'],
  [/control(?:net|lora)|lllite|^Canny\.|preprocessor\./i, 'control'],
  [/StyleModel|StyleReference|IPAdapter|unCLIP|pulid|instantid|photomaker/i, 'style'],
];
/** Past these inputs a picture is no longer pixels or their encoding, but part of something else. */
const ABSORBED = /^(?:model|positive|negative|conditioning|cond\d|guider|latent_image|(?:.*[._])?(?:width|height))$/;
const ORDER: Role[] = ['start', 'reference', 'control', 'style', 'last', 'mask'];

/** The graph's picture inputs, the main one first. A mask that is painted onto a picture gets a loader of its own. */
export function findPictures(
  graph: Graph,
  output: string,
  keepsOwn: boolean,
  tags: readonly string[] = [],
): PictureInput[] {
  const marked = markedPictures(graph);
  // Whoever marks the places has chosen the other pictures on purpose.
  if (keepsOwn && marked.some(({ role }) => role === 'start')) return marked;
  if (!keepsOwn) separateMasks(graph, output);
  const start = surveyGraph(graph, output).picture?.node;
  const loaders = upstreamOf(graph, output).filter((id) => LOADER.test(classAt(graph, id)));
  const found = [...new Set([...marked.map(({ node }) => node), ...loaders])]
    .map((node) => {
      const role = marked.find((input) => input.node === node)?.role ?? roleOf(graph, output, node);
      // To the graph a style reference looks like a picture to edit.
      if (role === 'reference' && tags.includes('Style Reference')) return { node, role: 'style' as const };
      // The operator's picture that the sampler starts from is the one that a member's replaces.
      return { node, role: keepsOwn && node === start && role !== 'reference' ? 'start' : role };
    })
    .sort(
      (a, b) => ORDER.indexOf(a.role) - ORDER.indexOf(b.role) || Number(b.node === start) - Number(a.node === start),
    );
  if (keepsOwn) {
    const own = found.filter(({ role }) => role !== 'mask');
    return [...own.map((input) => ({ ...input, required: false, hasOwn: true })), ...marked];
  }
  return found.map(({ node, role }, index) => {
    const isExtra = index > 0 && (role === 'reference' || role === 'style');
    return { node, role, required: !isExtra || !canCutOut(graph, node, output) };
  });
}

/** The inputs that placeholders mark. */
export function markedPictures(graph: Graph): PictureInput[] {
  const marks: [Placeholder, Role][] = [
    ['INPUT_IMAGE', 'start'],
    ['MASK_IMAGE', 'mask'],
  ];
  return marks.flatMap(([name, role]) => {
    const site = sitesOf(graph).find((candidate) => hasPlaceholder(graph, name, [candidate]));
    return site ? { node: site.node, role, required: true } : [];
  });
}

/** The inputs that a file lists. Its other pictures stay as they are. */
export function statedPictures(
  graph: Graph,
  output: string,
  stated: readonly { node: string; role?: Role; required?: boolean }[],
): PictureInput[] {
  const listed = stated.map(({ node, role, required = true }): PictureInput => {
    if (typeof inputsAt(graph, node).image !== 'string') {
      const loaders = Object.keys(graph).filter((id) => LOADER.test(classAt(graph, id)));
      const fix = loaders.length > 0 ? `Use one of ${loaders.join(', ')}.` : 'Add a Load Image node.';
      throw new WorkflowError(`Node "${node.slice(0, 60)}" under "pictures" loads no picture for the output. ${fix}`);
    }
    const hasOwn = !required && !canCutOut(graph, node, output);
    return { node, role: role ?? roleOf(graph, output, node), required, ...(hasOwn && { hasOwn }) };
  });
  const unlisted = markedPictures(graph).filter(({ node }) => !listed.some((input) => input.node === node));
  return [...unlisted, ...listed];
}

/** Without their names, sample pictures can be neither rendered nor mistaken for words of the prompt. */
export function withoutSamples(graph: Graph, pictures: readonly PictureInput[]): Graph {
  const emptied = pictures
    .filter(({ node, hasOwn }) => !hasOwn && marksIn(inputsAt(graph, node)).length === 0)
    .map(({ node }) => {
      // Load Image (from Outputs) does not look among the uploads.
      const class_type = classAt(graph, node).replace(/^LoadImageOutput$/, 'LoadImage');
      return [node, { class_type, inputs: { ...inputsAt(graph, node), image: '' } }];
    });
  return { ...graph, ...Object.fromEntries(emptied) };
}

function roleOf(graph: Graph, output: string, loader: string): Role {
  if (classAt(graph, loader) === 'LoadImageMask') return 'mask';
  const sites = usesOf(graph, loader);
  const uses = sites.map(({ node, input }) => `${classAt(graph, node)}.${input}`);
  const [, role] = USES.find(([pattern]) => uses.some((use) => pattern.test(use))) ?? [];
  if (role) return role;
  return isMoving(graph, output) && sites.some((site) => isLastFrame(graph, site)) ? 'last' : 'start';
}

/** A guide for frame -1, or the end of a batch of frames. */
function isLastFrame(graph: Graph, { node, input }: Site): boolean {
  const inputs = inputsAt(graph, node);
  if (input === 'image') return inputs.frame_idx === -1;
  return classAt(graph, node) === 'BatchImagesNode' && input === Object.keys(inputs).at(-1);
}

/** Every input that a picture reaches. */
function usesOf(graph: Graph, loader: string): Site[] {
  const reached = new Set([loader]);
  const uses: Site[] = [];
  for (const id of reached) {
    for (const site of consumersOf(graph, id).filter(({ input }) => !ABSORBED.test(input))) {
      uses.push(site);
      // A node that takes conditioning has put the picture to its use.
      const isEnd = Object.keys(inputsAt(graph, site.node)).some((input) => /^(?:positive|conditioning)$/.test(input));
      if (!isEnd && classAt(graph, site.node) !== 'GetImageSize') reached.add(site.node);
    }
  }
  return uses;
}

/** In ComfyUI a mask is painted into the picture's transparency or in a Painter node. A member's is a second file. */
function separateMasks(graph: Graph, output: string): void {
  const { samplers } = surveyGraph(graph, output);
  const sampled = new Set(samplers.flatMap((id) => upstreamOf(graph, id)));
  for (const id of Object.keys(graph)) {
    const { class_type, inputs } = nodeAt(graph, id) ?? {};
    if (class_type !== 'LoadImage' && class_type !== 'Painter') continue;
    if (class_type === 'Painter' && inputs?.image) relink(graph, [id, 0], inputs.image);
    const masked = consumersOf(graph, id).filter((site) => (valueAt(graph, site) as unknown[])[1] === 1);
    // Transparency that is only carried over to the result is no mask.
    if (!masked.some(({ node, input }) => sampled.has(node) && input !== 'alpha')) continue;
    relink(graph, [id, 1], addNode(graph, 'LoadImageMask', { image: '', channel: 'red' }));
  }
}
