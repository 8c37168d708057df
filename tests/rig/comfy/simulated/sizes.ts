import sharp from 'sharp';

export const DEFAULT_SIZE = { width: 512, height: 512, batch: 1 };
/** Painting every frame of a clip would take seconds. */
const MOST_FRAMES = 3;
const MEGAPIXEL = 1024 * 1024;

const resized = (size, change) => ({ ...size, width: change(size.width), height: change(size.height) });
const snapped = (size, grid) => resized(size, (side) => Math.max(grid, side - (side % grid)));
const scaled = (size, factor, grid = 1) =>
  resized(size, (side) => Math.max(1, Math.round((side / grid) * factor)) * grid);

function upscaleFactor(modelName = '') {
  const [, before, after] = /(\d)x|x(\d)/i.exec(modelName) ?? [];
  return Number(before ?? after ?? 4);
}

export async function sizeOfFile(file) {
  const { autoOrient, pages = 1 } = await sharp(await file.read()).metadata();
  return { width: autoOrient.width, height: autoOrient.height, batch: pages };
}

const toMegapixels = (size, megapixels, grid) =>
  scaled(size, Math.sqrt((megapixels * MEGAPIXEL) / (size.width * size.height)), grid);
const toLongerSide = (size, side) => scaled(size, side / Math.max(size.width, size.height));

/** A side of 0 follows the other one. */
function toSides(size, width, height) {
  if (width && height) return { ...size, width, height };
  return scaled(size, width / size.width || height / size.height || 1);
}

function resizedByType(size, inputs) {
  const option = (name) => inputs[`resize_type.${name}`];
  if (option('multiplier')) return scaled(size, option('multiplier'));
  if (option('megapixels')) return toMegapixels(size, option('megapixels'));
  if (option('longer_size')) return toLongerSide(size, option('longer_size'));
  if (option('shorter_size')) return scaled(size, option('shorter_size') / Math.min(size.width, size.height));
  if (option('multiple')) return snapped(size, option('multiple'));
  return toSides(size, option('width'), option('height'));
}

/** What a ResolutionSelector gives. */
export function selectedSize({ aspect_ratio, megapixels, multiple }) {
  const [width, height] = aspect_ratio.match(/\d+/g).map(Number);
  return toMegapixels({ width, height }, megapixels, multiple);
}

/** The size in pixels of what a node puts out, given the size of the picture or latent that feeds it. */
export function outputSize({ class_type, inputs }, incoming, graph) {
  const size = incoming ?? DEFAULT_SIZE;
  switch (class_type) {
    case 'VAEEncode':
    case 'VAEEncodeForInpaint':
      return snapped(size, 8);
    case 'LatentUpscaleBy':
      return scaled(size, inputs.scale_by, 8);
    case 'ImageScaleBy':
      return scaled(size, inputs.scale_by);
    case 'ImageUpscaleWithModel':
      return scaled(size, upscaleFactor(graph[inputs.upscale_model[0]]?.inputs.model_name));
    case 'ImageScale':
      return toSides(size, inputs.width, inputs.height);
    case 'ImageScaleToTotalPixels':
      return toMegapixels(size, inputs.megapixels, inputs.resolution_steps);
    case 'FluxKontextImageScale':
      return toMegapixels(size, 1, 16);
    case 'ImageScaleToMaxDimension':
    case 'ResizeImagesByLongerEdge':
      return toLongerSide(size, inputs.largest_size ?? inputs.longer_edge);
    case 'ResizeAndPadImage':
      return toSides(size, inputs.target_width, inputs.target_height);
    case 'ResizeImageMaskNode':
      return resizedByType(size, inputs);
    case 'LTXVLatentUpsampler':
      return scaled(size, 2);
    case 'ImagePadForOutpaint':
      return toSides(size, size.width + inputs.left + inputs.right, size.height + inputs.top + inputs.bottom);
    case 'RepeatLatentBatch':
      return { ...size, batch: size.batch * inputs.amount };
    case 'LatentFromBatch':
      return { ...size, batch: Math.max(1, Math.min(inputs.length, size.batch - inputs.batch_index)) };
    default: {
      const { width, height, length } = inputs;
      const batch = length > 1 ? Math.min(length, MOST_FRAMES) : (inputs.batch_size ?? size.batch);
      return [width, height, batch].every((value) => value > 0) ? snapped({ width, height, batch }, 8) : size;
    }
  }
}
