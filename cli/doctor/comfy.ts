import { codeOf, messageOf } from '../../core/base/common/errors.js';
import { ComfyApi, wasTooSlow } from '../../core/comfy/client/api.js';
import { readServer } from '../../core/comfy/client/capabilities.js';

import { Inventory } from '../../core/comfy/client/inventory.js';
import { Discovery, otherLoadersIn } from '../../core/comfy/discovery/discovery.js';
import type { WorkflowServer } from '../../core/planning/workflows/listing.js';
import { type Finding, fail, ok, warn } from './finding.js';

const CORE_NODES = ['CheckpointLoaderSimple', 'LoraLoader', 'CLIPTextEncode', 'KSampler', 'VAEDecode', 'SaveImage'];

export interface ComfyCheck {
  findings: Finding[];
  /** Undefined when the server does not answer. */
  server?: WorkflowServer;
}

export async function checkComfy(address: string): Promise<ComfyCheck> {
  const api = new ComfyApi(address);
  try {
    const { definitions } = await readServer(api);
    const found = await new Discovery(api).read(definitions);
    const inventory = new Inventory((await readServer(api, definitions, otherLoadersIn(found))).capabilities);
    const server = { inventory, workflows: { definitions, found }, online: true };
    return { server, findings: [checkBasics(api.url, inventory), ...checkDetailing(api.url, inventory)] };
  } catch (error) {
    if (wasTooSlow(error)) {
      const fix = 'Look at its console, and restart it if it is stuck.';
      return { findings: [fail('comfyui', `${api.url} is running but takes too long to answer.`, fix)] };
    }
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    const fix =
      'Start ComfyUI or correct COMFYUI_URL. Its port is 8188, or 8000 in an older desktop app; on another machine it needs --listen.';
    return { findings: [fail('comfyui', `${api.url} does not answer (${codeOf(cause) ?? messageOf(cause)}).`, fix)] };
  } finally {
    await api.close();
  }
}

function checkBasics(url: string, inventory: Inventory): Finding {
  const missing = CORE_NODES.filter((node) => !inventory.has(`node:${node}`));
  if (missing.length > 0)
    return fail('comfyui', `${url} lacks the nodes ${missing.join(', ')}.`, 'Update or reinstall ComfyUI.');
  const checkpoints = inventory.names('checkpoint').length;
  if (checkpoints === 0)
    return fail('comfyui', `${url} has no checkpoint.`, 'Put one into its models/checkpoints folder.');
  return ok('comfyui', `${url} is up. Checkpoints: ${checkpoints}. LoRAs: ${inventory.names('LoRA').length}.`);
}

function checkDetailing(url: string, inventory: Inventory): Finding[] {
  if (!inventory.has('node:FaceDetailer') || !inventory.has('node:UltralyticsDetectorProvider')) {
    return [
      warn('nodes', `${url} skips the face and hand passes.`, 'For those, install the Impact Pack and its Subpack.'),
    ];
  }
  return ['face', 'hand']
    .filter((part) => !inventory.capabilities.detectors.some((name) => name.toLowerCase().includes(part)))
    .map((part) =>
      warn(
        'nodes',
        `${url} has no ${part} detector.`,
        `Put ${part}_yolov8n.pt or the like into models/ultralytics/bbox.`,
      ),
    );
}
