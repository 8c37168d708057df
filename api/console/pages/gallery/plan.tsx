import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { OpenedImageView } from '../../../routes/gallery.js';
import { api, path } from '../../lib/api.js';
import { bytes } from '../../lib/format.js';
import { nameIn, useGuilds } from '../../lib/guilds.js';
import { Button, Dialog, Form, Select, TextField, Time, toast } from '../../ui/index.js';
import { Member } from '../../ui/member.js';
import { KIND_LABELS, KINDS, type Kind, useEntryNames } from './entry-names.js';
import { Facts, Part, Prompt } from './parts/index.js';

export function Plan({ image }: { image: OpenedImageView }): VNode {
  const { plan } = image;
  const guilds = useGuilds();
  const facts = {
    Seed: plan.seed,
    Size: `${image.width || plan.width} × ${image.height || plan.height}, ${bytes(image.bytes)}`,
    Checkpoint: plan.checkpoint && <a href={path`/gallery?checkpoint=${plan.checkpoint}`}>{plan.checkpoint}</a>,
    LoRAs:
      plan.loras.length > 0 &&
      plan.loras.map(({ name, weight }) => (
        <div key={name}>
          <a href={path`/gallery?lora=${name}`}>{name}</a> at {weight}
        </div>
      )),
    Sampling: `${plan.sampler}, ${plan.scheduler}, ${plan.steps} steps, CFG ${plan.cfg}`,
    'Clip skip': plan.clipSkip,
    VAE: plan.vae,
    Workflow: plan.workflow,
    Source: plan.source && (plan.source.upscale ? 'Upscaled' : `A picture, at strength ${plan.source.strength}`),
    Made: <Time at={image.created_at} />,
    By: (
      <a href={path`/gallery?member_id=${image.member_id}`}>
        <Member id={image.member_id} />
      </a>
    ),
    Server: image.guild_id && <a href={path`/gallery?guild_id=${image.guild_id}`}>{nameIn(guilds, image.guild_id)}</a>,
    Private: image.private && 'Yes',
  };
  return (
    <>
      {plan.warnings.map((warning) => (
        <p key={warning} class="notice warn">
          {warning}
        </p>
      ))}
      <Prompt title="Prompt" text={plan.positive} />
      <Entries image={image} />
      <Part title="Settings">
        <Facts of={facts} />
      </Part>
      <Prompt title="Negative prompt" text={plan.negative} />
      <Prompt title="Face pass" text={plan.face} />
      <Prompt title="Hand pass" text={plan.hand} />
    </>
  );
}

async function setCover(imageId: string, kind: Kind, reference: string, name = reference): Promise<void> {
  await api.post(path`/api/v1/library/${kind}s/${reference}/cover`, { image_id: imageId });
  toast(`It is now the cover of ${name}.`);
}

function Entries({ image }: { image: OpenedImageView }): VNode {
  const [isChoosing, setChoosing] = useState(false);
  const canBeCover = image.thumbnail_url !== null;
  return (
    <div class="stack tight">
      {image.plan.entries.map(({ kind, id, slug, name }) => (
        <div key={kind + id} class="row between">
          <Facts of={{ [KIND_LABELS[kind]]: <a href={path`/library/${kind}s/${slug}`}>{name}</a> }} />
          {canBeCover && (
            <Button small label={`Set as cover of ${name}`} onClick={() => setCover(image.id, kind, id, name)}>
              Set as cover
            </Button>
          )}
        </div>
      ))}
      {canBeCover && (
        <div>
          <Button small icon="image" onClick={() => setChoosing(true)}>
            Set as cover of any entry…
          </Button>
        </div>
      )}
      {isChoosing && <CoverDialog imageId={image.id} onClose={() => setChoosing(false)} />}
    </div>
  );
}

function CoverDialog({ imageId, onClose }: { imageId: string; onClose(): void }): VNode {
  const [kind, setKind] = useState<Kind>('character');
  const [name, setName] = useState('');
  const kinds = KINDS.map((value) => ({ value, label: KIND_LABELS[value] }));
  const names = useEntryNames(kind, name);
  return (
    <Dialog title="Set as cover" onClose={onClose}>
      <Form
        action="Set as cover"
        onCancel={onClose}
        onSubmit={() => setCover(imageId, kind, name.trim()).then(onClose)}
      >
        <Select<Kind> label="Kind" options={kinds} value={kind} onChange={setKind} />
        <TextField
          required
          label="Entry"
          hint="A cover shows in every server, even if the image is private."
          value={name}
          onChange={setName}
          suggestions={names}
        />
      </Form>
    </Dialog>
  );
}
