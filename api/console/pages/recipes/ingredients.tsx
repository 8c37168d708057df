import type { VNode } from 'preact';
import type { ModelView, RecipeView } from '../../../routes/recipes/views.js';
import { path } from '../../lib/api.js';
import { words } from '../../lib/format.js';
import { Badge, Time, type Tone } from '../../ui/index.js';
import { Facts, Part, Prompt } from '../gallery/parts/index.js';

const TONES: Record<ModelView['status'], Tone> = { ready: 'good', unavailable: 'warn', missing: 'bad' };

export function Ingredients({ recipe }: { recipe: RecipeView }): VNode {
  const { checkpoint, loras, width, height } = recipe;
  const facts = {
    Seed: recipe.seed,
    Size: width !== null && height !== null && `${width} × ${height}`,
    Sampler: [recipe.sampler, recipe.scheduler].filter(Boolean).join(', '),
    Steps: recipe.steps,
    CFG: recipe.cfg,
    'Clip skip': recipe.clip_skip,
    Denoise: recipe.denoise,
    Tags: recipe.tags.join(', '),
    'Made with': recipe.generator,
    Source: recipe.source,
    Imported: <Time at={recipe.created_at} />,
  };
  return (
    <>
      {(checkpoint || loras.length > 0) && (
        <Part title="Models">
          <ul class="recipes-models stack tight">
            {checkpoint && <Match model={checkpoint} use="Checkpoint" />}
            {loras.map((lora) => (
              <Match key={`${lora.name} ${lora.hash}`} model={lora} use={`LoRA at ${lora.weight}`} />
            ))}
          </ul>
        </Part>
      )}
      <Prompt title="Prompt" text={recipe.positive} />
      <Prompt title="Negative prompt" text={recipe.negative} />
      <Facts of={facts} />
    </>
  );
}

function Match({ model, use }: { model: ModelView; use: string }): VNode {
  const notes = [
    use,
    model.status === 'unavailable' && 'Broken, excluded or on no server',
    model.differs && 'Your file has this name, but is another version',
    model.suggestions.length > 0 && `Similar: ${model.suggestions.join(', ')}`,
  ];
  return (
    <li class="row between unwrapped">
      <div>
        {model.model_id ? <a href={path`/models/${model.model_id}`}>{model.file}</a> : model.name}
        <small class="muted">{notes.filter(Boolean).join(' · ')}</small>
      </div>
      <Badge tone={TONES[model.status]}>{words(model.status)}</Badge>
    </li>
  );
}
