import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, session } from '../lib/api.js';
import { Form, TextField } from '../ui/index.js';

export async function signIn(key: string): Promise<void> {
  // fetch would refuse such a header, in a way that looks like a network failure.
  if (!/^[ -~]+$/.test(key)) throw new Error('That is not an API key. Paste it again, with nothing around it.');
  await api.post('/api/v1/session', undefined, { headers: { 'x-api-key': key } });
  session.set('open');
}

export function SignIn(): VNode {
  const [key, setKey] = useState('');
  return (
    <Form action="Sign in" onSubmit={() => signIn(key.trim())}>
      <TextField
        label="Admin key"
        type="password"
        autocomplete="current-password"
        hint="Troupe printed it at its first start. If it is lost, set TROUPE_API_KEY and start Troupe again."
        required
        autofocus
        value={key}
        onChange={setKey}
      />
    </Form>
  );
}
