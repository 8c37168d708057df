import type { Link } from '../../comfy/client/graph.js';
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

export function loadSource(builder: GraphBuilder, { pictures = [], mask }: Uploads): LoadedSource {
  const [picture] = pictures;
  if (!picture) throw new Error('The picture to start from was not uploaded.');
  return {
    image: builder.add('source', 'LoadImage', { image: picture }),
    mask: mask ? builder.add('mask', 'LoadImageMask', { image: mask, channel: 'red' }) : undefined,
  };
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
