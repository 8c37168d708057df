import { describe, expect, it } from 'vitest';
import { readNodeDefinitions } from '../../../../core/comfy/client/node-definitions.js';
import { convertWorkflow } from '../../../../core/comfy/convert/convert.js';
import {
  recordedExport,
  recordedTemplate,
  recordedTemplateNames,
  recordedText,
  recordingsAvailable,
} from '../../../rig/comfy/recordings.js';
import { computationOf } from './computation.js';

describe.skipIf(!recordingsAvailable())("ComfyUI's own templates", () => {
  it("compute what the front end's export does, all 151 without exception", () => {
    const answers = ['object_info.json', 'node_replacements.json'].map((file) => JSON.parse(recordedText(file)));
    const definitions = readNodeDefinitions(...answers);
    const names = recordedTemplateNames();
    expect(names).toHaveLength(151);
    for (const name of names) {
      const expected = computationOf(recordedExport(name), definitions);
      const converted = convertWorkflow(recordedTemplate(name), definitions);
      expect(expected.length, name).toBeGreaterThan(1);
      expect.soft(computationOf(converted, definitions), name).toEqual(expected);
    }
  });
});
