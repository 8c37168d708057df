import { randomBytes } from 'node:crypto';
import { shareableCopy } from '../../../core/rendering/gallery/shareable.js';
import { encodePng } from '../../rig/comfy/simulated/png.js';
import { under } from '../report.js';

const WARM_UPS = 50;
const SAMPLES = 200;

export async function* metadata() {
  const node = {
    class_type: 'LoadImage',
    inputs: { image: '/srv/poses/standing.png', text: 'a lighthouse, '.repeat(10) },
  };
  const texts = { prompt: JSON.stringify(Array(30).fill(node)) };
  const rows = { smoothRows: Buffer.alloc(1), noisyRows: randomBytes(1_500_000) };
  const bytes = await encodePng({ width: 707, height: 707, ...rows, texts, leastBytes: 0 });
  for (const keepsRecipe of [false, true]) {
    const times = [];
    while (times.length < WARM_UPS + SAMPLES) {
      const start = performance.now();
      await shareableCopy({ bytes, extension: 'png' }, { maxBytes: 10_000_000, keepsRecipe });
      times.push(performance.now() - start);
    }
    const measure = `Taking ${keepsRecipe ? 'local paths' : 'the recipe'} out of a 1.5 MB PNG`;
    yield { measure, samples: times.slice(WARM_UPS), unit: 'ms', target: under(2) };
  }
}
