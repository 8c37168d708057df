import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { parentPort } from 'node:worker_threads';
// package.json gives this name to tfjs-converter. Otherwise npm installs the whole of tfjs for nsfwjs, 200 MB more.
import { loadGraphModel } from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { type io, setBackend, type Tensor, tensor4d, tidy } from '@tensorflow/tfjs-core';

/** Of the model's five classes: Drawing, Hentai, Neutral, Porn and Sexy. */
const EXPLICIT_CLASSES = [1, 3];

// Only nsfwjs's model is used, which it ships as scripts and does not export.
const require = createRequire(import.meta.url);
const folder = join(dirname(require.resolve('nsfwjs')), '..', 'models', 'mobilenet_v2_mid');
const { weightsManifest, ...description } = require(join(folder, 'model.min.js')) as io.ModelJSON;
const shards = weightsManifest.flatMap(({ paths }) => paths).map((name) => require(join(folder, `${name}.min.js`)));
const weightData = new Uint8Array(Buffer.concat(shards.map((shard) => Buffer.from(shard, 'base64')))).buffer;
const weightSpecs = weightsManifest.flatMap(({ weights }) => weights);

await setBackend('wasm');
const model = await loadGraphModel({ load: async () => ({ ...description, weightSpecs, weightData }) });

parentPort?.on('message', (rgb: Uint8Array) => {
  const side = Math.sqrt(rgb.length / 3);
  const levels = Float32Array.from(rgb, (level) => level / 255);
  const classes = tidy(() => (model.predict(tensor4d(levels, [1, side, side, 3])) as Tensor).dataSync());
  parentPort?.postMessage(EXPLICIT_CLASSES.reduce((sum, index) => sum + (classes[index] ?? Number.NaN), 0));
});
