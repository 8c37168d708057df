import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished } from 'vitest';
import { drawingWorkflow, node, workflow } from '../core/comfy/convert/editor.js';
import { connect, render } from '../rig/comfy/client.js';
import { realComfyAvailable, startRealComfy } from '../rig/comfy/real/server.js';
import { startSimulatedComfy } from '../rig/comfy/simulated/server.js';
import { isFlat } from '../rig/pixels.js';
import { Troupe } from '../rig/troupe.js';

function convert(comfy, name, content) {
  const troupe = new Troupe({ comfy, cold: true });
  writeFileSync(join(troupe.folder, name), Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return troupe.run(['workflows', 'convert', name, '--json']);
}

describe('troupe workflows convert', () => {
  it.skipIf(!realComfyAvailable())('turns a subgraph into a graph that the real ComfyUI renders', async () => {
    const comfy = await startRealComfy();
    onTestFinished(() => comfy.stop());
    const saved = Buffer.from(`\ufeff${JSON.stringify(drawingWorkflow())}`, 'utf16le');
    const { code, stdout, stderr } = await convert(comfy, 'draw.json', saved);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    const graph = JSON.parse(stdout);
    expect(graph['10:3'].inputs).toEqual({ text: 'a lighthouse, café lights', clip: ['10:1', 1] });
    expect(graph['10:6'].inputs.seed).toBe(41);

    const picture = await render(await connect(comfy), graph);
    expect(await sharp(picture).metadata()).toMatchObject({ width: 96, height: 64 });
    expect(await isFlat(picture)).toBe(false);
    // The picture holds the graph, and reading that needs no server.
    expect(JSON.parse((await convert([], 'made.png', picture)).stdout)).toMatchObject(graph);
  });

  it('says what stands in the way, and prints no graph', async () => {
    const comfy = await startSimulatedComfy();
    onTestFinished(() => comfy.stop());
    const cases = [
      [comfy, workflow([node(1, 'Sharpen')]), /^ComfyUI has no node "Sharpen"/],
      [{ url: 'http://127.0.0.1:0' }, drawingWorkflow(), /127\.0\.0\.1:0 gave none.*correct COMFYUI_URL/],
      [[], Buffer.from('{\n"nodes": [oops'), /^a\.json:2: /],
      [[], { character_name: 'Mara' }, /^a\.json: This is not a ComfyUI workflow/],
    ];
    for (const [server, content, message] of cases) {
      const result = await convert(server, 'a.json', content);
      expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
    }
  });
});
