import type { VNode } from 'preact';
import { Store, useStore } from '../../lib/store.js';
import { Panel, Select, TextField } from '../../ui/index.js';
import { PictureField, type Uploaded } from '../gallery/picture-field.js';
import { USES, type Use } from '../gallery/uses.js';

interface Start {
  picture?: Uploaded;
  use: Use;
  strength: string;
}

export const NO_START: Start = { use: 'redraw', strength: '' };
/** It outlasts a visit to another page. */
export const starting = new Store(NO_START);

/** What the picture adds to a request. */
export function orderOf({ picture, use, strength }: Start): object {
  if (!picture) return {};
  return { picture: picture.id, use, strength: use === 'redraw' && strength ? Number(strength) : undefined };
}

export function StartingPicture(): VNode {
  const start = useStore(starting);
  const { picture, use, strength } = start;
  const change = (changes: Partial<Start>): void => starting.set({ ...starting.value, ...changes });
  const { words } = USES[use];
  return (
    <Panel title="A picture to start from">
      <PictureField label="Choose a picture" value={picture} onChange={(chosen) => change({ picture: chosen })} />
      {picture && (
        <Select<Use>
          label="What to do with it"
          hint={words && `Write it in the prompt: ${words.toLowerCase()}.`}
          options={picture.uses.map((value) => ({ value, label: USES[value].label }))}
          value={use}
          onChange={(value) => change({ use: value })}
        />
      )}
      {picture && use === 'redraw' && (
        <TextField
          label="Strength"
          type="number"
          step="any"
          placeholder="0.6"
          hint="How much of it changes, from 0.05 to 1."
          value={strength}
          onChange={(value) => change({ strength: value })}
        />
      )}
    </Panel>
  );
}
