import { Fleet } from '../../../core/rendering/queue/fleet.js';
import { decide } from '../../../core/rendering/queue/scheduler.js';
import { WaitingLine } from '../../../core/rendering/queue/waiting-line.js';
import { enqueue } from '../../core/rendering/queue/line.js';
import { atMost, median, under } from '../report.js';

const SERVERS = 4;
const MEMBERS = 200;
const WARM_UPS = 100;
const SAMPLES = 200;

/**
 * The slowest kind of decision: three servers can run nothing that waits, and the fourth has a checkpoint loaded that
 * nobody wants, so the whole line is searched four times. Taking the job out of the line is timed too.
 */
function decisionTimes(waiting) {
  const fleet = new Fleet(async () => undefined);
  const seats = Array.from({ length: SERVERS }, (_, index) => {
    const gpu = fleet.gpu(`gpu-${index}`);
    gpu.inventory = { has: () => index === SERVERS - 1 };
    return {
      id: gpu.id,
      load: 0,
      checkpoint: 'other',
      isCrowded: false,
      speed: 1,
      canRun: (job) => fleet.canRun(gpu, job),
    };
  });
  const line = new WaitingLine();
  const arrive = (index) =>
    enqueue(line, {
      ownerId: `member-${index % MEMBERS}`,
      checkpoint: `model-${index % 7}`,
      loraChain: `lora-${index % 50}`,
    });
  for (let index = 0; index < waiting; index++) arrive(index);
  return Array.from({ length: WARM_UPS + SAMPLES }, (_, index) => {
    const start = performance.now();
    const { job, due } = decide(line.jobs, seats, 12);
    line.remove([job]);
    line.advanceTo(due);
    const ms = performance.now() - start;
    arrive(index);
    return ms;
  }).slice(WARM_UPS);
}

export async function* decision() {
  const [few, many] = [1000, 10_000].map(decisionTimes);
  yield { measure: 'One scheduling decision, 1,000 waiting', samples: few, unit: 'ms' };
  yield { measure: 'One scheduling decision, 10,000 waiting', samples: many, unit: 'ms', target: under(10) };
  const samples = many.map((ms) => ms / median(few));
  yield { measure: 'Growth from 1,000 to 10,000 waiting', samples, unit: '×', target: atMost(10) };
}
