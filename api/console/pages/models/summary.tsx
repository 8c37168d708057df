import type { VNode } from 'preact';
import type { ModelView } from '../../../routes/models/view.js';
import { Badge } from '../../ui/index.js';

export const TYPE_LABELS: Record<ModelView['type'], string> = {
  lora: 'LoRA',
  checkpoint: 'Checkpoint',
  diffusion_model: 'Diffusion model',
  embedding: 'Embedding',
};

export function ModelBadges({ model }: { model: ModelView }): VNode {
  const trouble = (model.offline && 'Offline') || (model.unseen && 'On no server') || (model.warning && 'Warning');
  return (
    <>
      <Badge>{TYPE_LABELS[model.type]}</Badge>
      {model.base_model && <Badge>{model.base_model}</Badge>}
      {model.favourite && <Badge tone="accent">Favourite</Badge>}
      {model.excluded && <Badge tone="warn">Excluded</Badge>}
      {model.broken ? <Badge tone="bad">Broken</Badge> : trouble && <Badge tone="warn">{trouble}</Badge>}
    </>
  );
}

export function Triggers({ words, most = words.length }: { words: string[]; most?: number }): VNode | null {
  if (words.length === 0) return null;
  return (
    <span class="models-triggers">
      {words.slice(0, most).map((word) => (
        <code key={word}>{word}</code>
      ))}
      {words.length > most && `+${words.length - most}`}
    </span>
  );
}
