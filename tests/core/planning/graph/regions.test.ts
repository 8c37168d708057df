import { expect, it } from 'vitest';
import { describeOnBothServers } from '../../../rig/comfy/both.js';
import { connect, graphFor, render } from '../../../rig/comfy/client.js';
import { pixelDifference } from '../../../rig/pixels.js';
import { half } from '../../rendering/uploads/samples.js';

const INK = { name: 'ink.safetensors', weight: 1 };

function pair(left = {}, right = {}) {
  const subject = (id, positive, changes) => ({ id, region: { positive, face: '', hand: '', loras: [], ...changes } });
  const subjects = [subject('ida', 'a woman, red hair', left), subject('ivo', 'a man, grey beard', right)];
  return { width: 256, height: 64, subjects, loras: left.loras ? [INK] : [] };
}

describeOnBothServers('Several characters', (server, kind) => {
  it.runIf(kind === 'real').each([
    ['words', { positive: 'a robot, blue steel' }],
    ['LoRA', { loras: [INK.name] }],
  ])("changing the left one's %s changes the left at least three times as much", async (_, change) => {
    const client = await connect(server);
    const [before, after] = [
      await render(client, graphFor(client, pair())),
      await render(client, graphFor(client, pair(change))),
    ];
    const moved = async (side) => pixelDifference(await half(before, side), await half(after, side));
    const [left, right] = [await moved('left'), await moved('right')];
    expect(left).toBeGreaterThan(1);
    expect(left / right).toBeGreaterThan(3);
  });

  it("each face pass sees one character's strip, with their words and LoRA", async () => {
    const client = await connect(server);
    const graph = graphFor(client, pair({ face: 'red hair', loras: [INK.name] }, { face: 'grey beard' }));
    const follow = (id, input) => graph[graph[id].inputs[input][0]];
    expect(
      [1, 2].map((n) => [
        follow(`face_pass_${n}`, 'positive').inputs.text,
        follow(`face_pass_${n}`, 'image').inputs.mask[0],
        follow(`face_pass_${n}`, 'model').class_type,
      ]),
    ).toEqual([
      ['red hair', 'region_1', 'LoraLoader'],
      ['grey beard', 'region_2', 'CheckpointLoaderSimple'],
    ]);
    expect(graph.sampler.inputs.model).toEqual(['checkpoint', 0]);
    expect((await render(client, graph)).length).toBeGreaterThan(100);
  });
});
