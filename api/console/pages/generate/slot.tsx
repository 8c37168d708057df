import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { words } from '../../lib/format.js';
import { useLoad } from '../../lib/load.js';
import { Button } from '../../ui/index.js';
import { type Data, textOf } from '../library/form/data.js';
import { TagField } from '../library/form/tag-field.js';
import { PickButton, Thumb } from '../library/picker.js';
import { choiceOf, type Kind, pageOf, urlOf } from '../library/shapes.js';
import { type Extra, extraOf, namesEntry, rememberExtra } from './choices.js';

interface SlotProps {
  kind: Kind;
  picks: string[];
  /** A new pick goes beside the others, and not in their place. */
  joins: boolean;
  onChange(picks: string[]): void;
}

export function Slot({ kind, picks, joins, onChange }: SlotProps): VNode {
  const add = (pick: string): void => onChange(joins ? [...new Set([...picks, pick])] : [pick]);
  const remove = (pick: string): void => onChange(picks.filter((each) => each !== pick));
  const isRandom = picks.includes('random');
  const verb = joins && picks.length > 0 ? 'Add' : 'Choose';
  return (
    <div class="generate-slot stack tight">
      <div class="row">
        <strong>{words(kind)}</strong>
        {kind !== 'preset' && (
          <Button
            small
            icon="refresh"
            label={`Randomise ${kind}`}
            pressed={isRandom}
            onClick={() => (isRandom ? remove : add)('random')}
          >
            Randomise
          </Button>
        )}
        <PickButton
          kind={kind}
          label={`${verb} ${kind}`}
          onPick={(item) => add(choiceOf(item))}
          onPickFile={kind === 'checkpoint' ? add : undefined}
        >
          {verb}
        </PickButton>
      </div>
      {picks
        .filter((pick) => pick !== 'random' || kind === 'preset')
        .map((pick) => (
          <Chosen key={pick} kind={kind} pick={pick} onExtra={() => onChange(picks)} onRemove={() => remove(pick)} />
        ))}
    </div>
  );
}

function Chosen(props: { kind: Kind; pick: string; onExtra(): void; onRemove(): void }): VNode {
  const { kind, pick, onExtra, onRemove } = props;
  const entry = { kind, slug: pick };
  const { data } = useLoad<Data>(namesEntry(pick) ? urlOf(entry) : undefined);
  const name = textOf(data?.[`${kind}_name`]) || pick;
  const extra = extraOf(kind, pick);
  const hasExtra = Boolean(extra.prompt || extra.negative);
  const [isOpen, setOpen] = useState(hasExtra);

  function change(part: Extra): void {
    rememberExtra(kind, pick, { ...extra, ...part });
    onExtra();
  }

  return (
    <div class="generate-pick stack tight">
      <div class="row">
        <Thumb entry={entry} name={name} />
        {data ? <a href={pageOf(entry)}>{name}</a> : <span>{name}</span>}
        <Button small kind="quiet" label={`Extra text for ${name}`} pressed={isOpen} onClick={() => setOpen(!isOpen)}>
          {hasExtra ? 'Extra text •' : 'Extra text'}
        </Button>
        <Button small kind="quiet" icon="close" label={`Remove ${name}`} onClick={onRemove} />
      </div>
      {isOpen && (
        <>
          <TagField label="Extra positive" value={extra.prompt ?? ''} onChange={(prompt) => change({ prompt })} />
          <TagField
            label="Extra negative"
            hint="This browser remembers both for this entry."
            value={extra.negative ?? ''}
            onChange={(negative) => change({ negative })}
          />
        </>
      )}
    </div>
  );
}
