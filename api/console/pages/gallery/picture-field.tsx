import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, messageOf } from '../../lib/api.js';
import { Button, FileButton } from '../../ui/index.js';
import type { Use } from './uses.js';
import './gallery.css';

export interface Uploaded {
  id: string;
  uses: Use[];
  name: string;
  /** This browser's own copy. */
  url: string;
}

interface PictureFieldProps {
  label: string;
  value: Uploaded | undefined;
  onChange(picture: Uploaded | undefined): void;
}

export function PictureField({ label, value, onChange }: PictureFieldProps): VNode {
  const [{ isBusy, error }, setState] = useState<{ isBusy?: boolean; error?: string }>({});

  function change(picture: Uploaded | undefined): void {
    if (value) URL.revokeObjectURL(value.url);
    onChange(picture);
  }

  async function upload([file]: File[]): Promise<void> {
    if (!file) return;
    setState({ isBusy: true });
    try {
      const stored = await api.post<Pick<Uploaded, 'id' | 'uses'>>('/api/v1/pictures', file);
      change({ ...stored, name: file.name, url: URL.createObjectURL(file) });
      setState({});
    } catch (failure) {
      setState({ error: messageOf(failure) });
    }
  }

  return (
    <div class="row">
      {value && <img class="gallery-upload" src={value.url} alt={value.name} />}
      <FileButton small icon="upload" accept="image/*" busy={isBusy} onFiles={upload}>
        {value ? 'Choose another' : label}
      </FileButton>
      {value && (
        <Button small kind="quiet" icon="close" label={`Remove ${value.name}`} onClick={() => change(undefined)} />
      )}
      {error && (
        <p class="problem" role="alert">
          {error}
        </p>
      )}
    </div>
  );
}
