import { readStored, writeStored } from '../lib/store.js';

/** Until a choice is made, the style sheet follows the system. */
export function applyTheme(): void {
  document.documentElement.dataset.theme = readStored('theme', 'system');
}

export function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const isDark =
    dataset.theme === 'system' ? matchMedia('(prefers-color-scheme: dark)').matches : dataset.theme === 'dark';
  dataset.theme = isDark ? 'light' : 'dark';
  writeStored('theme', dataset.theme);
}
