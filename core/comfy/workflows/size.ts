import type { Graph } from '../client/graph.js';
import { classAt, inputsAt, isLink, type Site, sitesOf, valueAt } from './links.js';
import type { Survey } from './survey.js';
import { resolve } from './trace.js';

type Side = 'width' | 'height';

/** Where one side of the size is set. */
export interface SideSites {
  sites: Site[];
  /** Unknown when it is computed, or is that of a picture. */
  own?: number;
}

const SIDES = ['width', 'height'] as const;
/** They tune the noise to the size of the latent, so they must be told the same. */
const FOLLOWS_SIZE = /Scheduler|^ModelSampling/;
const MAX_HOPS = 20;

/** The numbers that a person would change to get another size, or else the latent's own inputs. */
export function sizeSitesOf(graph: Graph, survey: Pick<Survey, Side>): Record<Side, SideSites> {
  const [across, down] = SIDES.map((side) => knobOf(graph, survey[side], side));
  const areApart = across && down && (across.node !== down.node || across.input !== down.input);

  function sitesFor(side: Side, knob: Site | undefined): SideSites {
    const direct = survey[side];
    if (!direct) return { sites: [] };
    const value = resolve(graph, valueAt(graph, direct));
    const twins = sitesOf(graph).filter(
      (site) =>
        site.input === side &&
        FOLLOWS_SIZE.test(classAt(graph, site.node)) &&
        String(resolve(graph, valueAt(graph, site))) === String(value),
    );
    const own = areApart && knob ? valueAt(graph, knob) : value;
    // Those that are linked follow the knob by themselves.
    const sites =
      areApart && knob ? [knob, ...twins.filter((site) => !isLink(valueAt(graph, site)))] : [direct, ...twins];
    return { sites, own: typeof own === 'number' ? own : undefined };
  }
  return { width: sitesFor('width', across), height: sitesFor('height', down) };
}

/** Walks back through primitives, arithmetic and measured pictures to a number that is written down. */
function knobOf(graph: Graph, start: Site | undefined, side: Side): Site | undefined {
  let site = start;
  for (let hop = 0; hop < MAX_HOPS && site; hop++) {
    const value = valueAt(graph, site);
    // To nodes that scale a picture, 0 means "whatever keeps its shape".
    if (!isLink(value)) return typeof value === 'number' && value > 0 ? site : undefined;
    const [node] = value;
    const input = inputBehind(graph, node, side);
    site = input === undefined ? undefined : { node, input };
  }
  return undefined;
}

function inputBehind(graph: Graph, node: string, side: Side): string | undefined {
  const names = Object.keys(inputsAt(graph, node));
  const nodeClass = classAt(graph, node);
  if (nodeClass.startsWith('Primitive')) return 'value';
  if (nodeClass === 'ComfyMathExpression') {
    const operands = names.filter((name) => name.startsWith('values.'));
    return operands.length === 1 ? operands[0] : undefined;
  }
  const sideInput = new RegExp(`^(?:target_|resize_type\\.)?${side}$`);
  // Other people's size pickers may have a width that a preset overrides.
  const passesSize = /Image|Camera/.test(nodeClass);
  if (!passesSize) return undefined;
  return names.find((name) => sideInput.test(name)) ?? names.find((name) => /^(?:images?|input)$/.test(name));
}
