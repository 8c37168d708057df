import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { inspect as inspectPicture } from '../../../core/comfy/inspect/inspect.js';
import { SAMPLES } from '../../core/comfy/inspect/samples.js';
import { a1111Png, parametersText, pngWith, stealthPicture } from '../../rig/recipe-pictures.js';
import { writeFiles } from '../../rig/scratch.js';
import { sharedData } from '../../rig/shared-data.js';
import { Troupe } from '../../rig/troupe.js';
import { median, under } from '../report.js';
import { sample, timed } from '../stage.js';

const RUNS = 21;
const SIDE = 1024;

const timesOf = (bytes) => sample(RUNS, () => timed(() => inspectPicture(bytes)));

async function eachFile(measure, files) {
  const samples = await sample(files.length, async (at) => median(await timesOf(files[at])));
  return { measure, samples, unit: 'ms', target: under(5), judged: 'worst' };
}

export async function* inspect() {
  const labels = sharedData('images/expected.json');
  if (labels) {
    const names = Object.keys(JSON.parse(readFileSync(labels, 'utf8'))).filter((name) => !name.includes('stealth'));
    yield await eachFile(
      'Inspect, each real picture',
      names.map((name) => readFileSync(sharedData(`images/${name}`))),
    );
  }
  yield await eachFile(
    'Inspect, each made picture',
    Object.values(SAMPLES).map(([texts]) => pngWith(texts)),
  );

  for (const channels of [3, 4] as const) {
    const raw = { width: SIDE, height: SIDE, channels };
    const noise = randomBytes(SIDE * SIDE * channels).map((level) => level >> 4);
    const png = await sharp(noise, { raw }).png({ adaptiveFiltering: true }).toBuffer();
    const measure = `Inspect, 1024×1024 PNG with no recipe, ${channels === 3 ? 'without' : 'with'} alpha`;
    yield { measure, samples: await timesOf(png), unit: 'ms', target: under(5) };
  }
  const stealth = await stealthPicture(parametersText(), { compressed: true, width: SIDE, height: SIDE });
  yield { measure: 'Inspect, 1024×1024 stealth PNG', samples: await timesOf(stealth), unit: 'ms' };

  const troupe = new Troupe({ cold: true });
  writeFiles(troupe.folder, { 'picture.png': a1111Png() });
  const command = async () => {
    const { code, stderr } = await troupe.run(['inspect', 'picture.png', '--json']);
    if (code !== 0) throw new Error(stderr);
  };
  yield { measure: '`troupe inspect`, start to exit', samples: await sample(5, () => timed(command)), unit: 'ms' };
}
