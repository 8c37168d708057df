import type { RenderPlan } from '../../../planning/prompt/plan.js';
import type { ImageStore } from '../../gallery/image-store.js';
import type { SourceAnswer, SourceRequest } from './messages.js';

/** A worker names a task and never a file, so it gets nothing but the pictures of what it was `assigned`. */
export async function answerSource(
  request: SourceRequest,
  assigned: readonly { promptId: string; plan: RenderPlan }[],
  images: ImageStore,
): Promise<SourceAnswer> {
  const { type, promptId, part } = request;
  const answer = { type, promptId, part };
  const pictures = assigned.find((task) => task.promptId === promptId)?.plan.pictures ?? [];
  const file = part === 'mask' ? pictures[0]?.mask : pictures[part]?.file;
  if (!file) return { ...answer, lack: 'unassigned' };
  return images.read(file).then(
    (bytes) => (bytes ? { ...answer, bytes } : { ...answer, lack: 'deleted' }),
    () => ({ ...answer, lack: 'unreadable' }),
  );
}
