import type { CustomWorkflow } from './bind.js';
import { isMoving } from './output.js';
import { markedPictures } from './pictures.js';
import type { PictureInput, PictureRole } from './workflow.js';

/** A loader of the workflow, the latent that it would otherwise draw from nothing, or nowhere. */
export type Place = PictureInput | 'canvas' | undefined;

/** Plans of the first release list no inputs. They have placeholders, or the one picture that a member's replaces. */
export function pictureInputsOf({ graph, bindings }: CustomWorkflow): PictureInput[] {
  if (bindings.pictures) return bindings.pictures;
  const own = bindings.picture && {
    node: bindings.picture.node,
    role: 'start' as const,
    required: false,
    hasOwn: true,
  };
  return own ? [own, ...markedPictures(graph)] : markedPictures(graph);
}

/** Whether the result is this picture, changed. Any other only guides. */
export function isSubject(role: PictureInput['role']): boolean {
  return role === 'start' || role === 'reference';
}

/** Where each picture goes. One that guides takes an input of its own role, and the rest are taken in order. */
export function placePictures(pictures: readonly { role: PictureRole }[], workflow: CustomWorkflow): Place[] {
  const free = pictureInputsOf(workflow).filter(({ role }) => role !== 'mask');
  function take(fits: (input: PictureInput) => boolean): PictureInput | undefined {
    const index = free.findIndex(fits);
    return index < 0 ? undefined : free.splice(index, 1)[0];
  }

  const { canvas, output } = workflow.bindings;
  const hasCanvas = canvas !== undefined && !isMoving(workflow.graph, output);
  const guides = pictures.map(({ role }) => (isSubject(role) ? undefined : take((input) => input.role === role)));
  return guides.map((guide, index) => {
    const input = guide ?? take(({ role, required }) => required || isSubject(role));
    if (input) return input;
    return index === 0 && hasCanvas ? 'canvas' : take(({ hasOwn }) => !hasOwn);
  });
}
