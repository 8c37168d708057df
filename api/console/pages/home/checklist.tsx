import type { VNode } from 'preact';
import type { StatusView } from '../../../routes/status.js';
import { count } from '../../lib/format.js';
import { useLoad } from '../../lib/load.js';
import { useStored } from '../../lib/store.js';
import { Button, Icon, Panel } from '../../ui/index.js';
import { TryButton } from '../workflows/try-button.js';

interface Step {
  title: string;
  isDone: boolean;
  fix: VNode;
}

function stepsOf({ discord, comfyui, library }: StatusView, hasImage: boolean, onMade: () => void): Step[] {
  const [model] = comfyui.ready;
  const portal = (
    <a href="https://discord.com/developers/applications" target="_blank" rel="noreferrer">
      Discord's developer portal
    </a>
  );
  const token = <code>DISCORD_TOKEN</code>;
  return [
    {
      title: 'Connect ComfyUI',
      isDone: comfyui.online > 0,
      fix: (
        <p>
          Start ComfyUI. If it has another address, put that into <code>.env</code> as <code>COMFYUI_URL</code> and
          restart Troupe.
        </p>
      ),
    },
    {
      title: 'Have a model that can draw',
      isDone: model !== undefined,
      fix: (
        <p>
          Any model that your ComfyUI runs will do. See <a href="/workflows">what this server can do</a>, and what it
          lacks.
        </p>
      ),
    },
    {
      title: 'Connect Discord',
      isDone: discord.state === 'connected',
      fix: {
        off: (
          <p>
            Create an application in {portal}, put its bot's token into <code>.env</code> as {token}, and restart
            Troupe.
          </p>
        ),
        refused: (
          <p>
            Discord refused {token}. Copy a new one from the Bot page in {portal}, and restart Troupe.
          </p>
        ),
      }[discord.state as string] ?? <p>Troupe is trying to reach Discord. If this lasts, its log says why.</p>,
    },
    {
      title: 'Invite the bot to a server',
      isDone: discord.guilds > 0,
      fix: discord.invite_url ? (
        <p>
          <a href={discord.invite_url} target="_blank" rel="noreferrer">
            Open the invitation
          </a>{' '}
          and choose a server that you manage.
        </p>
      ) : (
        <p>The link appears here once Discord is connected.</p>
      ),
    },
    {
      title: 'Fill the library',
      isDone: library.entries > 0,
      fix: (
        <p>
          Add a character in the <a href="/library">library</a>.
        </p>
      ),
    },
    {
      title: 'Make a picture on your own model',
      isDone: hasImage,
      fix: model ? (
        <div>
          <TryButton name={model} selection={{ checkpoint: model }} text={`Try ${model}`} onClose={onMade} />
        </div>
      ) : (
        <p>The button appears here once a model can draw.</p>
      ),
    },
  ];
}

export function Checklist({ status }: { status: StatusView }): VNode {
  // Not polled, which would take the first picture's dialog away with its step.
  const { data: images, reload } = useLoad<{ items: unknown[] }>('/api/v1/gallery?limit=1');
  const [waived, setWaived] = useStored<string[]>('checklist.waived', []);
  const steps = stepsOf(status, Boolean(images?.items.length), reload);
  const missing = steps.filter(({ isDone }) => !isDone).map(({ title }) => title);
  const { problems } = status.library;
  return (
    <>
      {images && missing.some((title) => !waived.includes(title)) && (
        <Panel
          title="Before the curtain rises"
          actions={
            <>
              <span class="muted">{`${steps.length - missing.length} of ${steps.length} done`}</span>
              <Button small onClick={() => setWaived(missing)}>
                Hide
              </Button>
            </>
          }
        >
          <ol class="home-steps">
            {steps.map(({ title, isDone, fix }, index) => (
              <li key={title} class={isDone ? 'done' : undefined}>
                <span class="home-step-mark">{isDone ? <Icon name="check" /> : index + 1}</span>
                <div>
                  <strong>{title}</strong>
                  {isDone ? <span class="unseen"> (done)</span> : fix}
                </div>
              </li>
            ))}
          </ol>
        </Panel>
      )}
      {problems > 0 && (
        <p class="notice warn">
          The library's files have {count(problems, 'problem')}. <a href="/library">See the library</a>
        </p>
      )}
    </>
  );
}
