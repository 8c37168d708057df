// Builds workflows as ComfyUI's editor saves them, and a small server's definitions to convert them with.
import { readNodeDefinitions } from '../../../../core/comfy/client/node-definitions.js';

export const MUTED = 2;
export const BYPASSED = 4;
/** The node that a subgraph's inputs come from. */
export const ENTRY = -10;

const declare = (required, output = [], rest = {}) => ({ input: { required }, output, ...rest });
const custom = { python_module: 'custom_nodes.pack' };
const quality = { required: { quality: ['INT', { default: 90 }], mask: ['MASK'] } };

export const OBJECT_INFO = {
  Load: declare({ file: [['a.png', 'b.png'], { image_upload: true }] }, ['IMAGE', 'MASK'], { display_name: 'Load It' }),
  Noise: declare({ image: ['IMAGE'], seed: ['INT'], amount: ['FLOAT', { default: 0.5 }], kind: [['fine', 'coarse']] }, [
    'IMAGE',
  ]),
  Blend: declare({ mask: ['MASK'], top: ['IMAGE'], bottom: ['IMAGE'] }, ['IMAGE', 'MASK', 'IMAGE']),
  Text: declare({ text: ['STRING', { dynamicPrompts: true }] }, ['STRING']),
  Label: declare({ text: ['STRING', { forceInput: true }], size: ['INT'] }, ['IMAGE']),
  Palette: declare({ colours: ['COLORS'] }, ['IMAGE']),
  Batch: declare(
    { images: ['COMFY_AUTOGROW_V3', { template: { input: { required: { image: ['IMAGE'] } }, prefix: 'image' } }] },
    ['IMAGE'],
  ),
  Encode: declare({
    format: ['COMFY_DYNAMICCOMBO_V3', { options: [{ key: 'png' }, { key: 'jpeg', inputs: quality }] }],
    name: ['STRING'],
  }),
  Save: declare({ images: ['IMAGE'] }, [], { output_node: true }),
  Stack: declare({ image: ['IMAGE'] }, ['IMAGE'], custom),
  Tags: declare({ words: ['TAG_EDITOR'], count: ['INT'] }, ['STRING'], custom),
  CustomCombo: declare({ choice: ['COMBO', { options: [] }] }, ['STRING', 'INT']),
  'Power Lora Loader (rgthree)': declare({}, ['MODEL'], custom),
  'Anything Everywhere': declare({}, [], custom),
};

export const definitions = readNodeDefinitions(OBJECT_INFO, {
  Grain: [
    {
      new_node_id: 'Noise',
      old_widget_ids: ['strength'],
      input_mapping: [
        { new_id: 'image', old_id: 'picture' },
        { new_id: 'amount', old_id: 'strength' },
        { new_id: 'kind', set_value: 'coarse' },
      ],
      output_mapping: [{ new_idx: 0, old_idx: 1 }],
    },
  ],
  Open: [{ new_node_id: 'Load', old_widget_ids: null, input_mapping: null, output_mapping: null }],
});

/** `links` maps an input, written `name:TYPE` or `name:TYPE:widget`, to `[node, output]`, or to null for none. */
export const node = (id, type, values = [], links = {}, rest = {}) => ({ id, type, values, links, rest });

function wire(described) {
  const links = [];
  const nodes = described.map(({ id, type, values, links: wanted, rest }) => {
    const inputs = Object.entries(wanted).map(([spelling, from], slot) => {
      const [name, inputType, widget] = spelling.split(':');
      if (from) links.push([links.length + 1, ...from, id, slot, inputType]);
      return { name, type: inputType, link: from ? links.length : null, ...(widget && { widget: { name } }) };
    });
    return { id, type, mode: 0, inputs, outputs: [], properties: {}, widgets_values: values, ...rest };
  });
  return { nodes, links };
}

export function workflow(nodes, subgraphs = [], rest = {}) {
  return { ...wire(nodes), definitions: { subgraphs }, version: 0.4, ...rest };
}

/** `inputs` are written `name:TYPE`, and `outputs` are `[node, output]`. A subgraph's links are objects. */
export function subgraph(id, inputs, outputs, described) {
  const { nodes, links } = wire(described);
  const first = links.length + 1;
  links.push(...outputs.map((from, slot) => [first + slot, ...from, -20, slot, '*']));
  return {
    id,
    name: id,
    nodes,
    inputs: inputs.map((spelling, slot) => ({
      name: spelling.split(':')[0],
      type: spelling.split(':')[1],
      linkIds: links.filter(([, from, at]) => from === ENTRY && at === slot).map(([link]) => link),
    })),
    outputs: outputs.map((_, slot) => ({ name: `out${slot}`, type: '*', linkIds: [first + slot] })),
    links: links.map(([link, origin_id, origin_slot, target_id, target_slot, type]) => ({
      id: link,
      origin_id,
      origin_slot,
      target_id,
      target_slot,
      type,
    })),
  };
}

/** A picture from a file, with noise added twice, as a group node that also shows the file's mask. */
export function groupWorkflow(values, type = 'workflow>Twice') {
  const noise = (index) => ({
    type: 'Noise',
    index,
    inputs: [{ name: 'image', type: 'IMAGE', link: 77 }],
    widgets_values: [0, 'fixed', 0, 'fine'],
  });
  const members = [{ type: 'Load', index: 0, widgets_values: ['a.png', 'image'] }, noise(1), noise(2)];
  const links = [
    [0, 0, 1, 0, 31, 'IMAGE'],
    [1, 0, 2, 0, 32, 'IMAGE'],
  ];
  const outputs = [{ type: 'MASK' }, { type: 'IMAGE' }];
  return workflow(
    [
      node(1, 'PrimitiveNode', [0.9]),
      node(2, type, values, { 'Noise amount:FLOAT:widget': [1, 0] }, { outputs }),
      node(3, 'Blend', [], { 'mask:MASK': [2, 0], 'top:IMAGE': [2, 1] }),
    ],
    [],
    { extra: { groupNodes: { Twice: { nodes: members, links, external: [] } } } },
  );
}

/** Draws with the rig's tiny checkpoint. The prompt, width and seed on the subgraph's node differ from those inside. */
export function drawingWorkflow() {
  const draw = subgraph(
    '5f1d6c1e-8a57-4d0b-9c3e-2b7a41e0d9aa',
    ['text:STRING', 'width:INT', 'seed:INT'],
    [[7, 0]],
    [
      node(1, 'CheckpointLoaderSimple', ['tiny.safetensors']),
      node(2, 'LoraLoader', ['absent.safetensors', 1, 1], { 'model:MODEL': [1, 0], 'clip:CLIP': [1, 1] }, { mode: 4 }),
      node(3, 'CLIPTextEncode', ['inner'], { 'clip:CLIP': [2, 1], 'text:STRING:widget': [ENTRY, 0] }),
      node(4, 'CLIPTextEncode', ['blurry'], { 'clip:CLIP': [2, 1] }),
      node(5, 'EmptyLatentImage', [64, 64, 1], { 'width:INT:widget': [ENTRY, 1] }),
      node(6, 'KSampler', [0, 'randomize', 2, 4, 'euler', 'normal', 1], {
        'model:MODEL': [2, 0],
        'positive:CONDITIONING': [3, 0],
        'negative:CONDITIONING': [4, 0],
        'latent_image:LATENT': [5, 0],
        'seed:INT:widget': [ENTRY, 2],
      }),
      node(7, 'VAEDecode', [], { 'samples:LATENT': [6, 0], 'vae:VAE': [1, 2] }),
    ],
  );
  const nodes = [
    node(10, draw.id, ['a lighthouse, café lights', 96, 41]),
    node(11, 'Reroute', [], { ':*': [10, 0] }),
    node(12, 'SaveImage', ['converted'], { 'images:IMAGE': [11, 0] }),
    node(13, 'MarkdownNote', ['Press Run.']),
  ];
  return workflow(nodes, [draw]);
}
