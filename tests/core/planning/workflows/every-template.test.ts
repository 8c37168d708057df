import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { ComfyApi } from '../../../../core/comfy/client/api.js';
import { readServer } from '../../../../core/comfy/client/capabilities.js';
import { Discovery } from '../../../../core/comfy/discovery/discovery.js';
import { buildGraph } from '../../../../core/planning/graph/build-graph.js';
import { isClip } from '../../../../core/planning/prompt/plan.js';
import {
  recordedTemplateNames,
  recordedText,
  recordingsAvailable,
  templateFiles,
} from '../../../rig/comfy/recordings.js';
import { startSimulatedComfy } from '../../../rig/comfy/simulated/server.js';
import { plannerFor } from '../../../rig/comfy/template-planner.js';

const PROMPT = 'a heron on a jetty';
const TAGS = ['Text to Image', 'Image Edit', 'Image to Video'];
/** One only joins pictures, and the other needs a sound file. */
const UNUSABLE = ['utility_image_stitch', 'video_ltx2_3_ia2v'];
const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

describe.skipIf(!recordingsAvailable())('from a server that holds only its files to a valid graph', () => {
  const index = recordingsAvailable() ? JSON.parse(recordedText('templates-index.json')) : [];
  const recorded = recordingsAvailable() ? recordedTemplateNames() : [];
  const names = index
    .flatMap(({ templates }) => templates)
    .flatMap(({ name, tags = [] }) => (recorded.includes(name) && tags.some((tag) => TAGS.includes(tag)) ? name : []));
  let comfy = null;
  let workflows = null;

  beforeAll(async () => {
    comfy = await startSimulatedComfy({ recorded: true });
    const api = new ComfyApi(comfy.url);
    const { definitions } = await readServer(api);
    workflows = { definitions, found: await new Discovery(api).read(definitions) };
    await api.close();
    for (const name of ['0.png', '1.png', '2.png', '3.png', '4.png', '5.png', 'mask.png']) comfy.addInput(name, PNG);
  });
  afterAll(() => comfy?.close());

  it.each(names.filter((name) => !UNUSABLE.includes(name)))('%s', (name) => {
    const files = templateFiles(name);
    comfy.settings.files = files;
    const { planner, inventory, known } = plannerFor(workflows, files, { [`template:${name}`]: true });
    expect(known.find(name)).toMatchObject({ missing: [], problem: null, ready: true });

    const needed = workflows.found
      .find((found) => found.name === name)
      .workflow.pictures.filter(({ required }) => required);
    const pictures = needed
      .filter(({ role }) => role !== 'mask')
      .map(({ role }, at) => ({ role, file: `${at}.png`, strength: 1, uploaded: true }));
    const mask = needed.some(({ role }) => role === 'mask') ? 'mask.png' : undefined;
    const [first, ...others] = pictures;
    const extras = { source: first && { ...first, mask, width: 800, height: 600 }, otherPictures: others };
    const [plan] = planner.plan(OPERATOR, { prompt: PROMPT, seed: '4242', workflow: name }, extras).plans;
    planner.assertRenderable(plan);
    const { graph } = buildGraph(plan, inventory, 'run', { pictures: pictures.map(({ file }) => file), mask });

    const frames = Array(isClip(plan) ? 6 : 0).fill(expect.stringMatching(/frame/));
    expect(comfy.validate(graph)).toEqual({
      outputs: [plan.customWorkflow.bindings.output, ...frames],
      node_errors: {},
    });
    for (const part of [PROMPT, '4242', ...pictures.map(({ file }) => `"${file}"`)])
      expect(JSON.stringify(graph)).toContain(part);
    // Without being named, a template that draws is found by its model.
    const draws = known.find(name).purpose === 'draw';
    if (draws) planner.plan(OPERATOR, { prompt: PROMPT }).plans.forEach(planner.assertRenderable);
  });

  it('leaves out only the templates that are of no use, and all that are paid', () => {
    const found = workflows.found.map(({ name }) => name);
    expect(names.filter((name) => !found.includes(name)).sort()).toEqual(UNUSABLE);
    expect(found.filter((name) => name.startsWith('api_'))).toEqual([]);
  });
});
