import type { ImageStore } from '../gallery/image-store.js';

export type Pictures = object;

export function createPictures(_: { images: ImageStore }): Pictures {
  return {};
}
