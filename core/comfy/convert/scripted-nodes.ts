// Nodes whose behaviour is in the editor's JavaScript, ComfyUI's own or a popular pack's, and not on the server.

import { arrayOf, isObject } from '../../base/common/loose.js';
import type { NodeClass } from '../client/node-definitions.js';
import { ConversionError, nameNode, USE_EXPORT } from './conversion-error.js';
import type { EditorNode } from './editor-file.js';

type Role = 'reroute' | 'primitive' | 'set' | 'get' | 'decoration';

const ROLES = new Map<string, Role>([
  ['Reroute', 'reroute'],
  ['Reroute (rgthree)', 'reroute'],
  ['PrimitiveNode', 'primitive'],
  ['SetNode', 'set'],
  ['GetNode', 'get'],
  ['easy setNode', 'set'],
  ['easy getNode', 'get'],
  ['Note', 'decoration'],
  ['MarkdownNote', 'decoration'],
  ['Note Plus (mtb)', 'decoration'],
  ['easy bookmark', 'decoration'],
  ['Label (rgthree)', 'decoration'],
  ['Bookmark (rgthree)', 'decoration'],
  // These switch other nodes on and off, and the file has the result in each of those.
  ['Fast Muter (rgthree)', 'decoration'],
  ['Fast Bypasser (rgthree)', 'decoration'],
  ['Fast Groups Muter (rgthree)', 'decoration'],
  ['Fast Groups Bypasser (rgthree)', 'decoration'],
  ['Fast Actions Button (rgthree)', 'decoration'],
  ['Mute / Bypass Relay (rgthree)', 'decoration'],
  ['Mute / Bypass Repeater (rgthree)', 'decoration'],
  ['Node Collector (rgthree)', 'decoration'],
]);

const BROADCASTER = /^(?:Anything|Prompts|Seed) Everywhere/;
/** They send what the browser has drawn or recorded at that moment. */
const BROWSER_SOURCES = new Set(['Load3D', 'Load3DAnimation', 'WebcamCapture', 'RecordAudio']);

/** Undefined for a node that the server runs. */
export function roleOf({ type }: EditorNode): Role | undefined {
  return ROLES.get(type);
}

/** Refuses a node that changes the graph in a way that the file does not record. */
export function checkNotScripted(id: string, node: EditorNode): void {
  const hasSomethingToSend = node.inputs.some(({ from }) => from) || node.outputs.length > 0;
  if ((BROADCASTER.test(node.type) && hasSomethingToSend) || node.properties.ue_convert === true) {
    throw new ConversionError(
      `Node ${nameNode(id, node)} makes links that exist only in the editor. Convert them to real links there, or choose Export (API) and use that file instead.`,
    );
  }
  if (BROWSER_SOURCES.has(node.type)) {
    throw new ConversionError(`Node ${nameNode(id, node)} gets its content from the browser. ${USE_EXPORT}`);
  }
}

/** The inputs that a node's script sends beside the declared ones. `surplus` are the values left over from those. */
export function scriptedInputs(
  id: string,
  node: EditorNode,
  nodeClass: NodeClass,
  surplus: unknown[],
  choice: unknown,
): [name: string, value: unknown][] {
  if (node.type === 'CustomCombo') {
    const options = surplus.filter((value) => typeof value === 'string');
    const numbered = options.map((option, index): [string, unknown] => [`option${index + 1}`, option]);
    const index = typeof choice === 'string' ? options.indexOf(choice) : surplus[0];
    return [['index', index], ...numbered];
  }
  if (node.type === 'Power Lora Loader (rgthree)') {
    const loras = arrayOf(node.values).filter((value) => isObject(value) && 'lora' in value);
    return loras.map((lora, index) => [`lora_${index + 1}`, lora]);
  }
  // Buttons and read-outs leave plain values behind, and previews are on output nodes. Settings are structured.
  if (nodeClass.isCustom && !nodeClass.isOutput && surplus.some(holdsSettings)) {
    throw new ConversionError(`Node ${nameNode(id, node)} has settings that only its own script reads. ${USE_EXPORT}`);
  }
  return [];
}

function holdsSettings(value: unknown): boolean {
  return isObject(value) ? Object.keys(value).length > 0 : arrayOf(value).some(isObject);
}
