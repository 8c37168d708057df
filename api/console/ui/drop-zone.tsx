import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Button, type ButtonProps } from './button.js';

interface FileButtonProps extends Omit<ButtonProps, 'onClick'> {
  accept: string;
  multiple?: boolean;
  onFiles(files: File[]): unknown;
}

export function FileButton({ accept, multiple, onFiles, ...button }: FileButtonProps): VNode {
  const input = useRef<HTMLInputElement>(null);

  function choose({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const files = [...(currentTarget.files ?? [])];
    if (files.length > 0) onFiles(files);
    // Otherwise the same file could not be chosen twice.
    currentTarget.value = '';
  }

  return (
    <>
      <Button {...button} onClick={() => input.current?.click()} />
      <input hidden type="file" ref={input} {...{ accept, multiple }} onChange={choose} />
    </>
  );
}

/** Takes files dropped anywhere on the page, since a near miss would make the browser leave it. */
export function DropZone({
  onFiles,
  children,
}: {
  onFiles(files: File[]): unknown;
  children: ComponentChildren;
}): VNode {
  const [isOver, setOver] = useState(false);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const hear = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop') onFiles([...event.dataTransfer.files]);
    };
    for (const name of ['dragover', 'dragleave', 'drop'] as const) {
      addEventListener(name, hear, { signal: listening.signal });
    }
    return () => listening.abort();
  });
  return <div class={`drop-zone stack tight${isOver ? ' over' : ''}`}>{children}</div>;
}
