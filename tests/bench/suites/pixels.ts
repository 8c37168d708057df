import { readdirSync, readFileSync } from 'node:fs';
import { Classifier } from '../../../core/rendering/pixels/classifier.js';
import { sharedData } from '../../rig/shared-data.js';
import { atMost } from '../report.js';
import { timed } from '../stage.js';

/** Ordinary pictures only, so this counts false alarms and says nothing of what is caught. */
export async function* pixels() {
  const files = readdirSync(sharedData('images'), { recursive: true }).filter((file) =>
    /\.(?:png|jpe?g|webp)$/.test(file),
  );
  const pictures = files.map((file) => readFileSync(sharedData(`images/${file}`)));
  const classifier = new Classifier();
  const [scores, times] = [[], []];
  const first = await timed(() => classifier.score(pictures[0]));
  for (const picture of pictures)
    times.push(await timed(async () => scores.push(100 * (await classifier.score(picture)))));
  await classifier.close();
  yield { measure: 'Pixel check: the first picture, with loading', samples: [first], unit: 'ms' };
  yield { measure: 'Pixel check: each further one', samples: times, unit: 'ms' };
  yield {
    measure: 'Pixel check: scores of ordinary pictures',
    samples: scores,
    unit: '%',
    target: atMost(50),
    judged: 'worst',
  };
}
