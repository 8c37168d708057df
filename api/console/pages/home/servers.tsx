import type { VNode } from 'preact';
import type { QueueView } from '../../../routes/queue.js';
import type { StatusView } from '../../../routes/status.js';
import { api, path } from '../../lib/api.js';
import { count, words } from '../../lib/format.js';
import { Badge, Button, type Tone } from '../../ui/index.js';

type Discord = StatusView['discord'];
type Server = QueueView['servers'][number];

const TONES: Record<Discord['state'] | Server['state'], Tone> = {
  off: 'neutral',
  connecting: 'warn',
  refused: 'bad',
  connected: 'good',
  offline: 'bad',
  drained: 'warn',
  busy: 'accent',
  idle: 'good',
};

function Heading({ kind, name, state }: { kind: string; name: string; state: keyof typeof TONES }): VNode {
  return (
    <div>
      <div class="row between">
        <span class="eyebrow">{kind}</span>
        <Badge tone={TONES[state]}>{words(state)}</Badge>
      </div>
      <h2>{name}</h2>
    </div>
  );
}

export function Servers(props: { discord: Discord; servers: Server[]; onChange(): void }): VNode {
  const { discord, servers, onChange } = props;
  return (
    <div class="columns home-servers">
      <section class="panel">
        <Heading kind="Discord" name={discord.bot_name ?? 'No bot'} state={discord.state} />
        <div class="row between unwrapped">
          <small class="muted">
            {discord.state === 'off' ? 'No token is set' : `In ${count(discord.guilds, 'server')}`}
          </small>
          {discord.invite_url && (
            <a class="button small" href={discord.invite_url} target="_blank" rel="noreferrer">
              Invite
            </a>
          )}
        </div>
      </section>
      {servers.map(({ id, name, state, checkpoint, busy_share }) => {
        const verb = state === 'drained' ? 'resume' : 'drain';
        return (
          <section class="panel" key={id}>
            <Heading kind="ComfyUI" name={name} state={state} />
            <div class="row between unwrapped">
              <small class="muted">
                {state === 'offline'
                  ? 'It does not answer'
                  : `${checkpoint ?? 'Nothing rendered yet'} · ${Math.round(busy_share * 100)}% busy`}
              </small>
              {state !== 'offline' && (
                <Button
                  small
                  label={`${words(verb)} ${name}`}
                  onClick={() => api.post(path`/api/v1/queue/servers/${id}/${verb}`).then(onChange)}
                >
                  {words(verb)}
                </Button>
              )}
            </div>
          </section>
        );
      })}
    </div>
  );
}
