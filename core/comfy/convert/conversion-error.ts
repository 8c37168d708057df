import { UserError } from '../../base/common/errors.js';
import { truncate } from '../../base/common/text.js';

const MAX_QUOTED_LENGTH = 60;
const MAX_LISTED = 10;

export const SAVE_AGAIN = 'Open the workflow in ComfyUI and save it again.';
export const USE_EXPORT = 'Open the workflow in ComfyUI, choose Export (API), and use that file instead.';

/** Why a workflow in the editor's format cannot be turned into a graph that a server runs. */
export class ConversionError extends UserError {
  /** Every class in use that the server lacks. Empty when the cause is something else. */
  readonly missingNodes: string[];

  constructor(message: string, missingNodes: string[] = []) {
    super(missingNodes.length > 0 ? 'missing_node' : 'invalid_request', message);
    this.name = 'ConversionError';
    this.missingNodes = missingNodes;
  }
}

export function missingNodesError(classes: string[]): ConversionError {
  const names = classes.slice(0, MAX_LISTED).map(quote).join(', ');
  const rest = classes.length > MAX_LISTED ? ` and ${classes.length - MAX_LISTED} more` : '';
  return new ConversionError(
    `ComfyUI has no node ${names}${rest}. Update ComfyUI, or install the custom nodes that the workflow uses. ` +
      'If the workflow already runs there, choose Export (API) and use that file instead.',
    classes,
  );
}

/** A name from the file, made fit for a message. */
export function quote(text: string): string {
  return `"${truncate(text, MAX_QUOTED_LENGTH).replace(/\p{Cc}/gu, ' ')}"`;
}

/** A node as its owner can find it in the editor: by its number, its class and any title. */
export function nameNode(id: string, { type, title }: { type: string; title?: string | undefined }): string {
  const number = /^[\d:]{1,60}$/.test(id) ? id : quote(id);
  return `${number} (${quote(type)}${title && title !== type ? `, titled ${quote(title)}` : ''})`;
}
