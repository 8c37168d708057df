import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { OpenedImageView } from '../../../routes/gallery.js';
import type { Accepted } from '../../../routes/generate.js';
import { api, path } from '../../lib/api.js';
import { Button, Dialog, Form, Select, TextField } from '../../ui/index.js';
import { useEntryNames } from './entry-names.js';
import { JobProgress } from './parts/index.js';
import { PictureField, type Uploaded } from './picture-field.js';
import { USES, type Use, WAYS } from './uses.js';

/** The ways to get on from a picture, as under a result in Discord. */
export function Steps({ image, onEnd }: { image: OpenedImageView; onEnd(): void }): VNode {
  const { id, steps, plan, width } = image;
  const [started, setStarted] = useState<{ label: string; jobId?: string }>({ label: '' });
  const [asking, setAsking] = useState<Use | undefined>(undefined);

  async function start(label: string, url: string, body: object): Promise<void> {
    setStarted({ label, jobId: (await api.post<Accepted>(url, body)).jobs.at(-1)?.job_id });
  }

  const remake = (new_seed: boolean): Promise<void> =>
    start('Remake', path`/api/v1/gallery/${id}/remake`, { new_seed });
  const derive = (label: string, body: object): Promise<void> => start(label, path`/api/v1/job/${id}/derive`, body);
  const take = (action: Use): unknown =>
    USES[action].words ? setAsking(action) : derive(USES[action].label, { action });

  return (
    <>
      <div class="row">
        <Button kind="primary" icon="refresh" onClick={() => remake(false)}>
          Remake
        </Button>
        <Button icon="spark" onClick={() => remake(true)}>
          With a new seed
        </Button>
      </div>
      <div class="row">
        {width > 0 &&
          ['Vary', 'Upscale'].map((label) => (
            <Button key={label} small onClick={() => derive(label, { action: label.toLowerCase() })}>
              {label}
            </Button>
          ))}
        {steps.map((step) => (
          <Button key={step} small onClick={() => take(step)}>
            {USES[step].label}
          </Button>
        ))}
        {plan.expression &&
          ['sheet', 'zip'].map((name) => (
            <a key={name} class="button small" href={path`/api/v1/job/${id}/${name}`} download={`expressions-${id}`}>
              The set's {name}
            </a>
          ))}
      </div>
      <JobProgress {...started} filters={location.search} onEnd={onEnd} />
      {asking && (
        <StepDialog
          step={asking}
          onSubmit={(body) => derive(USES[asking].label, body)}
          onClose={() => setAsking(undefined)}
        />
      )}
    </>
  );
}

function StepDialog(props: { step: Use; onSubmit(body: object): Promise<void>; onClose(): void }): VNode {
  const { step, onSubmit, onClose } = props;
  const { label, words = '' } = USES[step];
  const [prompt, setPrompt] = useState('');
  const [way, setWay] = useState('out');
  const [character, setCharacter] = useState('');
  const [second, setSecond] = useState<Uploaded | undefined>(undefined);
  const names = useEntryNames('character', step === 'pose' ? character : undefined);
  const body = {
    action: step,
    prompt: prompt.trim() || undefined,
    aspect: step === 'extend' ? way : undefined,
    character: character.trim() || undefined,
    second_picture: second?.id,
  };
  return (
    <Dialog title={label} onClose={onClose}>
      <Form action={label} onSubmit={() => onSubmit(body).then(onClose)} onCancel={onClose}>
        <TextField
          label={words}
          name="prompt"
          rows={2}
          autofocus
          required={step === 'change'}
          placeholder={step === 'change' ? 'Make the coat red' : 'Optional'}
          value={prompt}
          onChange={setPrompt}
        />
        {step === 'extend' && <Select label="Where to" options={WAYS} value={way} onChange={setWay} />}
        {step === 'pose' && (
          <TextField label="Character" suggestions={names} value={character} onChange={setCharacter} />
        )}
        {step === 'change' && <PictureField label="Add a second picture" value={second} onChange={setSecond} />}
      </Form>
    </Dialog>
  );
}
