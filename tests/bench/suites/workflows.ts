import { monitorEventLoopDelay } from 'node:perf_hooks';
import { OPERATOR } from '../../../core/base/access/actor.js';
import { ComfyApi } from '../../../core/comfy/client/api.js';
import { readServer } from '../../../core/comfy/client/capabilities.js';
import { Discovery } from '../../../core/comfy/discovery/discovery.js';
import { buildGraph } from '../../../core/planning/graph/build-graph.js';
import { recordedTemplateNames, recordedText, templateFiles } from '../../rig/comfy/recordings.js';
import { startSimulatedComfy } from '../../rig/comfy/simulated/server.js';
import { plannerFor } from '../../rig/comfy/template-planner.js';
import { under } from '../report.js';
import { sample, timed } from '../stage.js';

const RUNS = 5;
const REQUESTS = 200;

/** The whole recorded index. Where a template's own file was not recorded, another's answers in its place. */
function wholeIndex() {
  const index = recordedText('templates-index.json');
  const recorded = recordedTemplateNames();
  const names = JSON.parse(index).flatMap(({ templates }) => templates.map(({ name }) => name));
  const fileOf = (name, at) =>
    recordedText(`editor/${recorded.includes(name) ? name : recorded[at % recorded.length]}.json`);
  return { index, files: Object.fromEntries(names.map((name, at) => [name, fileOf(name, at)])) };
}

export async function* workflows() {
  const files = templateFiles(...recordedTemplateNames());
  const comfy = await startSimulatedComfy({ recorded: true, templates: wholeIndex(), files });
  const api = new ComfyApi(comfy.url);
  const { definitions } = await readServer(api);
  const stalls = [];
  let discovery = null;
  let found = null;
  const times = await sample(RUNS, async () => {
    const delay = monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    discovery = new Discovery(api);
    const ms = await timed(async () => {
      found = await discovery.read(definitions);
    });
    stalls.push(delay.max / 1e6);
    delay.disable();
    return ms;
  });
  yield {
    measure: `Discovery over the whole index, of which ${found.length} are of use`,
    samples: times,
    unit: 'ms',
    target: under(3000),
  };
  yield { measure: 'Longest event-loop delay meanwhile', samples: stalls, unit: 'ms', target: under(50) };
  yield {
    measure: 'Looking again at an unchanged server',
    samples: await sample(RUNS, () => timed(() => discovery.read(definitions))),
    unit: 'ms',
  };

  const server = { definitions, found };
  const matching = await sample(RUNS, () => timed(() => plannerFor(server, files)));
  yield { measure: "Matching them to the server's files", samples: matching, unit: 'ms', target: under(50) };

  const { planner, inventory } = plannerFor(server, files);
  for (const checkpoint of ['z_image_turbo_bf16', 'krea2_turbo_fp8_scaled']) {
    const request = () => {
      const [plan] = planner.plan(OPERATOR, { prompt: 'a heron on a jetty', checkpoint }).plans;
      planner.assertRenderable(plan);
      buildGraph(plan, inventory, 'run');
    };
    const samples = await sample(REQUESTS, () => timed(request));
    yield {
      measure: `Planning, judging and building one request on ${checkpoint}`,
      samples,
      unit: 'ms',
      target: under(10),
    };
  }
  await Promise.all([api.close(), comfy.close()]);
}
