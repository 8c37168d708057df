import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { OPERATOR } from '../../../core/base/access/actor.js';
import { openIndex } from '../../core/models/index/open.js';
import { LORA_TENSORS, safetensors } from '../../rig/safetensors.js';
import { scratchFolder, writeFiles } from '../../rig/scratch.js';
import { atLeast, quantile, under } from '../report.js';

const WORDS = ['ink', 'wash', 'harbour', 'pine', 'lantern', 'tweed', 'storm', 'glass', 'heron', 'film', 'chalk'];
const word = (n) => WORDS[n % WORDS.length];
const HASHED_MB = 512;

/** A model's bytes. Those of one `layout` list the same tensors, as LoRAs of one architecture and rank do. */
function modelMaker(tensorCount) {
  const files = new Map();
  const placeholder = 'x'.repeat(20);
  const nameOf = (layout, n) => `lora_unet_input_blocks_${layout}_1_transformer_blocks_${n}_attn1_to_q.lora_up.weight`;
  return (layout, trigger) => {
    if (!files.has(layout)) {
      const tensors = Object.fromEntries(Array.from({ length: tensorCount - 1 }, (_, n) => [nameOf(layout, n), [1]]));
      const metadata = { 'modelspec.trigger_phrase': placeholder };
      files.set(layout, safetensors({ tensors: { ...tensors, ...LORA_TENSORS.sdxl }, metadata }));
    }
    const bytes = files.get(layout);
    const own = Buffer.from(bytes);
    own.write(trigger.padEnd(placeholder.length), bytes.indexOf(placeholder));
    return own;
  };
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

function expectThat(holds, what) {
  if (!holds) throw new Error(`Wrong result: ${what}.`);
}

async function* scanning(count, tensorCount, layouts) {
  const root = scratchFolder();
  const { models, close } = await openIndex({ LORA_DIRS: [root] }, { database: join(scratchFolder(), 'troupe.db') });
  const modelOf = modelMaker(tensorCount);
  for (let n = 0; n < count; n++) {
    const stem = `folder${n % 100}/${word(n)}_${word(n >> 3)}_${n}`;
    const sidecar = { model_name: `Study ${n}`, tags: [word(n >> 2)], base_model: 'Pony' };
    writeFiles(root, {
      [`${stem}.safetensors`]: modelOf(count + (n % layouts), `${word(n >> 1)}${n}`),
      ...(n % 2 === 0 && { [`${stem}.metadata.json`]: sidecar }),
    });
  }
  const [many, large, varied] = [count, tensorCount, layouts].map((number) => number.toLocaleString('en'));
  const label = `${many} models of ${large} tensors in ${varied} layouts`;
  const [ms, { added, broken }] = await timed(models.rescan);
  expectThat(added === count && broken === 0, 'the first scan');
  yield { measure: `First scan, ${label}`, samples: [ms / 1000], unit: 's', target: under(5) };

  const rescans = [];
  while (rescans.length < 5) rescans.push((await timed(models.rescan))[0] / 1000);
  yield { measure: `Unchanged rescan, ${label}`, samples: rescans, unit: 's', target: under(1) };

  const searches = [];
  for (let n = 0; n < 1000; n++) {
    const filters = [
      { query: word(n).slice(0, 1 + (n % 4)) },
      { query: `${word(n)} ${word(n >> 2)}` },
      { tag: word(n) },
      { trigger: word(n) },
      { folder: `folder${n % 100}` },
      { baseModel: 'pony' },
    ][n % 6];
    const [ms, { total }] = await timed(() => models.admin.search(OPERATOR, { ...filters, limit: 50 }));
    expectThat(total > 0, JSON.stringify(filters));
    searches.push(ms);
  }
  yield { measure: `First search after a scan, ${label}`, samples: [searches[0]], unit: 'ms' };
  yield { measure: `Search p99, ${label}`, samples: [quantile(searches, 0.99)], unit: 'ms', target: under(10) };
  await close();
  rmSync(root, { recursive: true });
}

async function* hashing(measure, name, target) {
  const root = scratchFolder();
  const path = join(root, name);
  writeFileSync(path, safetensors());
  appendFileSync(path, Buffer.alloc(HASHED_MB * 2 ** 20, 'weights'));
  const { models, close } = await openIndex({ CHECKPOINT_DIRS: [root] });
  const [shares, speeds, delays] = [[], [], []];
  while (shares.length < 5) {
    // One more byte makes it a file that has not been hashed.
    appendFileSync(path, 'x');
    const [baseline, printed] = await timed(() => String(execFileSync('openssl', ['dgst', '-sha256', path])));
    const delay = monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    const [ms, { sha256 }] = await timed(() => models.hash(models.list('checkpoint')[0]));
    delay.disable();
    expectThat(printed.includes(sha256), 'the digest');
    shares.push((100 * baseline) / ms);
    speeds.push((1000 * HASHED_MB) / ms);
    delays.push(delay.max / 1e6);
  }
  await close();
  yield { measure: `Hashing, ${measure}`, samples: speeds, unit: 'MB/s' };
  yield { measure: `Hashing, ${measure}, against openssl's SHA-256`, samples: shares, unit: '%', target };
  yield { measure: `Longest event-loop delay, ${measure}`, samples: delays, unit: 'ms', target: under(50) };
}

/** In this process, with the files in the system's cache. Every second model has a sidecar. */
export async function* models() {
  yield* scanning(1000, 2000, 10);
  yield* scanning(10_000, 2000, 100);
  yield* scanning(200, 2000, 200);
  yield* hashing('SHA-256 alone', 'large.ckpt', atLeast(90));
  yield* hashing('SHA-256 and AutoV3', 'large.safetensors');
}
