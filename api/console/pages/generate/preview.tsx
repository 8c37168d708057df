import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { JobView } from '../../../routes/jobs.js';
import { api } from '../../lib/api.js';
import { useAsync, useDebounced } from '../../lib/load.js';
import { Badge, Failure, Loading, Panel } from '../../ui/index.js';
import type { Data } from '../library/form/data.js';

type Plan = JobView['plan'];

const PARTS = { positive: 'Positive', negative: 'Negative', face: 'Face pass', hand: 'Hand pass' } as const;

export function PromptPreview({ selection }: { selection: Data }): VNode {
  // The first seed is held, so that random picks hold still while the text is being typed. A preset may have its own.
  const seeds = useRef(new Map<unknown, string>()).current;
  const body = useDebounced(JSON.stringify(selection));
  const isBlank = Object.keys(selection).length === 0;
  const { data, error, reload } = useAsync(body === '{}' ? undefined : body, async (signal) => {
    const asked: Data = JSON.parse(body);
    const plan = await api.post<Plan>(
      '/api/v1/prompt/preview',
      { seed: seeds.get(asked.preset), ...asked },
      { signal },
    );
    if (!asked.seed) seeds.set(asked.preset, plan.seed);
    return plan;
  });
  const last = useRef(data);
  last.current = data ?? last.current;

  function content(): VNode {
    if (isBlank) return <p class="muted">Choose an entry or write some words, and the prompt shows here.</p>;
    if (error) return <Failure error={error} onRetry={reload} />;
    return last.current ? <PlanText plan={last.current} /> : <Loading />;
  }

  return <Panel title="Prompt preview">{content()}</Panel>;
}

function PlanText({ plan }: { plan: Plan }): VNode {
  return (
    <div class="stack tight">
      {(Object.keys(PARTS) as (keyof typeof PARTS)[])
        .filter((part) => plan[part])
        .map((part) => (
          <div key={part}>
            <span class="eyebrow">{PARTS[part]}</span>
            <pre data-part={part}>{plan[part]}</pre>
          </div>
        ))}
      <div class="row">
        <Badge>{`${plan.width} × ${plan.height}`}</Badge>
        {plan.checkpoint && <Badge>{plan.checkpoint}</Badge>}
        {plan.loras.map(({ name, weight }) => (
          <Badge key={name} tone="accent">{`${name} at ${weight}`}</Badge>
        ))}
      </div>
      {plan.warnings.map((warning) => (
        <p key={warning} class="notice warn">
          {warning}
        </p>
      ))}
    </div>
  );
}
