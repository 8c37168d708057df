import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { writeModel } from '../../rig/safetensors.js';
import { scratchFolder } from '../../rig/scratch.js';
import { sharedStage } from '../../rig/stage.js';

const HTML = `<h1>Ink &amp; water</h1><script>document.title = 'ran'</script><style>p { color: red }</style>
<p style="color: red">Use &lt;lora:ink:0.7&gt;<img src="/loaded.png" onerror="document.title = 'ran'"></p>
<iframe src="/loaded.html"></iframe><ul><li><a href="/loaded">Soft</a></li><li>weight < 1</li></ul>`;

describe.runIf(hasChromium)("a model's description", () => {
  const parts = sharedStage(() => {
    const loras = scratchFolder();
    writeModel(join(loras, 'ink.safetensors'), { sidecar: { modelDescription: HTML } });
    return { discord: false, env: { LORA_DIRS: loras } };
  });
  const open = sharedBrowser(parts);

  it('is plain text, which runs and loads nothing', async () => {
    await expect.poll(async () => (await parts.troupe.get('/api/v1/models/ink')).body.description).toBe(HTML);
    const { page } = await open('/models');
    const asked = [];
    page.on('request', (request) => asked.push(request.url()));
    await page.getByRole('link', { name: 'ink', exact: true }).click();
    const text = page.locator('.models-text');
    expect(await text.textContent()).toBe('Ink & water\n\nUse <lora:ink:0.7>\n\n• Soft\n• weight < 1');
    expect(await text.locator('*').count()).toBe(0);
    expect(await page.title()).toBe('Models · Troupe');
    expect(asked.filter((url) => url.includes('loaded'))).toEqual([]);
  });
});
