import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { KeyView } from '../../../routes/keys.js';
import { api, path } from '../../lib/api.js';
import { usePaged } from '../../lib/load.js';
import { useLeaveGuard } from '../../lib/router.js';
import { signIn } from '../../shell/sign-in.js';
import {
  Await,
  Button,
  confirmAction,
  Dialog,
  Empty,
  Form,
  Page,
  Panel,
  Table,
  TextField,
  Time,
  toast,
} from '../../ui/index.js';

export default function KeysPage(): VNode {
  const keys = usePaged<KeyView>('/api/v1/keys');
  const [name, setName] = useState<string | undefined>(undefined);
  const [secret, setSecret] = useState<string | undefined>(undefined);

  const [isReplacing, setReplacing] = useState(false);
  // A key is shown only once.
  useLeaveGuard(isReplacing || secret !== undefined);

  async function create(): Promise<void> {
    setSecret((await api.post<{ api_key: string }>('/api/v1/keys', { name })).api_key);
    setName(undefined);
    keys.reload();
  }

  async function revoke(key: KeyView): Promise<void> {
    const text = 'The key ends at once. Jobs that it has queued still run.';
    if (!(await confirmAction({ title: `Revoke ${key.name}?`, text, action: 'Revoke the key' }))) return;
    await api.delete(path`/api/v1/keys/${key.id}`);
    keys.reload();
  }

  async function replaceAdminKey(): Promise<void> {
    const text = 'The old key ends at once, and every other browser is signed out.';
    if (!(await confirmAction({ title: 'Replace the admin key?', text, action: 'Replace the key' }))) return;
    setReplacing(true);
    const { api_key } = await api.post<{ api_key: string }>('/api/key/regenerate').finally(() => setReplacing(false));
    setSecret(api_key);
    await signIn(api_key);
  }

  return (
    <Page
      title="Keys"
      lead={
        <>
          For programs that use the{' '}
          <a href="/docs" target="_blank" rel="noreferrer">
            HTTP API
          </a>
          .
        </>
      }
      actions={
        <Button kind="primary" icon="plus" onClick={() => setName('')}>
          New key
        </Button>
      }
    >
      <Panel title="Named keys">
        <Await
          of={keys}
          empty={
            <Empty icon="key" title="No named keys">
              A named key can make pictures and follow its own jobs, and nothing else.
            </Empty>
          }
        >
          {(rows) => (
            <Table
              label="Named keys"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                Name: (key) => key.name,
                Made: (key) => <Time at={key.created_at} />,
                Actions: (key) => (
                  <Button small label={`Revoke ${key.name}`} onClick={() => revoke(key)}>
                    Revoke
                  </Button>
                ),
              }}
            />
          )}
        </Await>
      </Panel>
      <Panel
        title="Admin key"
        actions={
          <Button kind="danger" onClick={replaceAdminKey}>
            Replace
          </Button>
        }
      >
        <p class="muted">It opens this console and every route. Replace it if somebody else may have seen it.</p>
      </Panel>
      {name !== undefined && (
        <Dialog title="New key" onClose={() => setName(undefined)}>
          <Form action="Make the key" onSubmit={create}>
            <TextField
              label="Name"
              name="name"
              hint="What will use it"
              required
              autofocus
              value={name}
              onChange={setName}
            />
          </Form>
        </Dialog>
      )}
      {secret && <Secret secret={secret} onClose={() => setSecret(undefined)} />}
    </Page>
  );
}

function Secret({ secret, onClose }: { secret: string; onClose(): void }): VNode {
  return (
    <Dialog title="Your new key" onClose={onClose}>
      <p>Copy it now. Troupe keeps only its hash, and cannot show it again.</p>
      <pre>{secret}</pre>
      <div class="row end">
        {/* A page on plain http has a clipboard only at localhost. */}
        {isSecureContext && (
          <Button icon="copy" onClick={() => navigator.clipboard.writeText(secret).then(() => toast('Copied.'))}>
            Copy
          </Button>
        )}
        <Button kind="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
