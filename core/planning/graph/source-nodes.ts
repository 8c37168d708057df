import type { Link } from '../../comfy/client/graph.js';
import type { Margins } from '../prompt/plan.js';
import type { Size } from '../prompt/size.js';
import type { GraphBuilder } from './graph-builder.js';

/** The files of a plan's pictures, by the names that the server gave them. */
export interface Uploads {
  pictures?: string[];
  mask?: string;
}

export interface LoadedSource {
  image: Link;
  mask?: Link;
}

export function loadSource(builder: GraphBuilder, { pictures = [], mask }: Uploads, margins?: Margins): LoadedSource {
  const [picture] = pictures;
  if (!picture) throw new Error('The picture to start from was not uploaded.');
  const image = builder.add('source', 'LoadImage', { image: picture });
  if (margins)
    return { image: builder.add('padded', 'ImagePadForOutpaint', padding(image, margins)), mask: ['padded', 1] };
  return { image, mask: mask ? builder.add('mask', 'LoadImageMask', { image: mask, channel: 'red' }) : undefined };
}

/** Without feathering, which would redraw the edge of the old picture. */
export function padding(image: Link, { left, top, right, bottom }: Margins): Record<string, unknown> {
  return { image, left, top, right, bottom, feathering: 0 };
}

export function resize(builder: GraphBuilder, id: string, image: Link, size: Size, crop = 'disabled'): Link {
  const { width, height } = size;
  return builder.add(id, 'ImageScale', { image, upscale_method: 'lanczos', width, height, crop });
}

/** The latent to sample from. The server stretches a mask over it, so a masked picture must not be cropped. */
export function encodeSource(builder: GraphBuilder, { image, mask }: LoadedSource, size: Size, vae: Link): Link {
  const pixels = resize(builder, 'source_sized', image, size, mask ? 'disabled' : 'center');
  const samples = builder.add('latent', 'VAEEncode', { pixels, vae });
  return mask ? builder.add('latent_masked', 'SetLatentNoiseMask', { samples, mask }) : samples;
}

/** A trip through the VAE changes every pixel, so only the masked area is laid over the picture, at its own size. */
export function keepUnmasked(builder: GraphBuilder, { image, mask }: LoadedSource, redrawn: Link): Link {
  if (!mask) return redrawn;
  const inputs = { destination: image, source: redrawn, mask, x: 0, y: 0, resize_source: true };
  return builder.add('composite', 'ImageCompositeMasked', inputs);
}
