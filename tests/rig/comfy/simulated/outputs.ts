import { paintMp4, paintWebm } from './clip.js';
import { paintAnimation, paintPng } from './picture.js';
import { pythonJson } from './python-json.js';
import { spellPath } from './settings.js';

const PREVIEWS = ['PreviewImage', 'ImageCompare'];

/** Starts painting now, so that neither the render nor the download waits, and keeps no bytes once they are read. */
function paintedFile(digest, paint) {
  let prepared = paint();
  // A picture that cannot be painted fails its download, not the process.
  prepared.catch(() => {});
  return {
    digest,
    read() {
      const bytes = prepared ?? paint();
      prepared = undefined;
      return bytes;
    },
  };
}

function expandPrefix(prefix, { width, height }, batchNumber) {
  const now = new Date();
  const clock = {
    year: now.getFullYear(),
    month: now.getMonth() + 1,
    day: now.getDate(),
    hour: now.getHours(),
    minute: now.getMinutes(),
    second: now.getSeconds(),
  };
  const sizes = { width, height, batch_num: batchNumber };
  return prefix.replace(/%(\w+)%/g, (whole, name) =>
    Object.hasOwn(clock, name) ? String(clock[name]).padStart(2, '0') : (sizes[name] ?? whole),
  );
}

/** Begins an output node's pictures. The returned function stores them and gives the node's UI output. */
export function prepareOutput(task, { graph, extraData }, { settings, files }) {
  const { class_type, inputs, size, source } = task;
  if (class_type === 'PreviewAny') return () => ({ text: [String(inputs.source)] });
  if (!source) return () => undefined;
  const type = PREVIEWS.includes(class_type) ? 'temp' : 'output';
  const store = (extension) => (file, index) => {
    const prefix = expandPrefix(inputs.filename_prefix ?? 'ComfyUI_temp', size, index);
    const saved = files.save(type, prefix, extension, file);
    return { ...saved, subfolder: spellPath(settings, saved.subfolder) };
  };

  if (class_type === 'SaveAnimatedWEBP') {
    const animation = paintedFile(source.key, () => paintAnimation(source.key, size, inputs.fps));
    return () => ({ images: [animation].map(store('webp')), animated: [size.batch > 1] });
  }
  const embedded = Object.entries({ prompt: graph, ...extraData.extra_pnginfo });
  const texts = Object.fromEntries(embedded.map(([key, value]) => [key, pythonJson(value)]));
  if (class_type === 'SaveVideo' || class_type === 'SaveWEBM') {
    const isWebm = class_type === 'SaveWEBM' || inputs.format === 'webm';
    const paint = isWebm ? paintWebm : paintMp4;
    const clip = paintedFile(source.key, async () => paint(source.key, size, texts));
    return () => ({ images: [clip].map(store(isWebm ? 'webm' : 'mp4')), animated: [true] });
  }
  const { imageBytes, picture } = settings;
  const pictures = Array.from({ length: size.batch }, (_, index) => `${source.key}/${index}`).map((fingerprint) =>
    paintedFile(fingerprint, async () => picture ?? paintPng(fingerprint, size, texts, imageBytes)),
  );
  if (class_type === 'ImageCompare') {
    return () => ({ a_images: pictures.map(store('png')), b_images: pictures.map(store('png')) });
  }
  return () => ({ images: pictures.map(store('png')) });
}
