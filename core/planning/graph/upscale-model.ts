import type { Link } from '../../comfy/client/graph.js';
import type { Inventory } from '../../comfy/client/inventory.js';
import type { GraphBuilder } from './graph-builder.js';

/** What most models without a factor in their name have. */
const USUAL_FACTOR = 4;

/** The model that enlarges least, since the result is only doubled. A 1x model retouches and does not enlarge. */
export function findUpscaleModel({ capabilities }: Inventory): string | undefined {
  return capabilities.upscalers.filter((name) => factorOf(name) > 1).sort((a, b) => factorOf(a) - factorOf(b))[0];
}

export function enlargeWithModel(builder: GraphBuilder, image: Link, model_name: string): Link {
  const upscale_model = builder.add('upscale_model', 'UpscaleModelLoader', { model_name });
  return builder.addStage('upscale', 'ImageUpscaleWithModel', { upscale_model, image });
}

/** The server does not tell, but names do: `4x-UltraSharp`, `RealESRGAN_x2plus`. */
function factorOf(name: string): number {
  const [, before, after] = /(?<![\d.])(\d{1,2})x|x(\d)(?!\d)/i.exec(name.split(/[\\/]/).at(-1) ?? '') ?? [];
  return Number(before ?? after ?? USUAL_FACTOR);
}
