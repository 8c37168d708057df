import { setTimeout as sleep } from 'node:timers/promises';
import { atMost, quantile, under } from '../report.js';
import { sample, withStage } from '../stage.js';
import { IMAGE_BYTES } from '../workload.js';

const INTERACTIONS = 1000;
const WITHIN_MS = 10_000;

/** Each from another member, on a fixed timetable that does not wait for answers. */
async function acknowledgementTimes(discord) {
  const members = Array.from({ length: INTERACTIONS }, () => discord.addMember());
  const start = performance.now();
  const sent = await sample(INTERACTIONS, async (index) => {
    const early = start + (index * WITHIN_MS) / INTERACTIONS - performance.now();
    if (early > 0) await sleep(early);
    return discord.slash('imagine', { character: 'random', scene: 'random' }, { member: members[index] });
  });
  // A refusal would be quick too.
  await Promise.all(sent.map((interaction) => interaction.reply((message) => !message.ephemeral)));
  return sent.map(({ acknowledgedMs }) => acknowledgedMs);
}

export async function* burst() {
  const options = { comfy: { renderMs: 1000, imageBytes: IMAGE_BYTES } };
  const bursts = await withStage(options, ({ discord }) => sample(3, () => acknowledgementTimes(discord)));
  const measure = 'Acknowledging 1,000 interactions in 10 s';
  const at = (share) => bursts.map((times) => quantile(times, share));
  yield { measure: `${measure}: p50`, samples: at(0.5), unit: 'ms' };
  yield { measure: `${measure}: p99`, samples: at(0.99), unit: 'ms', target: under(500), judged: 'worst' };
  yield { measure: `${measure}: slowest`, samples: at(1), unit: 'ms', target: atMost(3000), judged: 'worst' };
}
