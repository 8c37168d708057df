import sharp from 'sharp';
import { containerOf, pngChunks } from '../../comfy/inspect/containers.js';

/** sharp sees such a file as a still. */
export function isAnimatedPng(bytes: Buffer): boolean {
  if (containerOf(bytes) !== 'png') return false;
  const control = [...pngChunks(bytes)].find(({ type }) => type === 'acTL');
  return control !== undefined && control.data.length >= 4 && control.data.readUInt32BE(0) > 1;
}

/** Whether a picture has several frames. False for what is no picture. */
export async function isAnimation(bytes: Buffer): Promise<boolean> {
  const metadata = await sharp(bytes)
    .metadata()
    .catch(() => undefined);
  return (metadata?.pages ?? 1) > 1 || isAnimatedPng(bytes);
}
