import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp, { type OverlayOptions } from 'sharp';
import { unwrapWoff } from './woff.js';

const FALLBACK_FONT = '@fontsource/unifont/files/unifont-latin-400-normal.woff';
const MAX_CHARACTERS = 48;

export interface TextBox {
  centreX: number;
  centreY: number;
  width: number;
  /** In pixels. */
  size: number;
}

let fallbackFile: string | undefined;

/** One centred white line, shrunk to fit. What is too long loses its middle, since versions differ at the end. */
export async function letter(text: string, { centreX, centreY, width, size }: TextBox): Promise<OverlayOptions[]> {
  const shown = shortened(
    text
      .toWellFormed()
      .replace(/[\p{Cc}\p{Noncharacter_Code_Point}\s]+/gu, ' ')
      .trim(),
  );
  if (!/[\p{L}\p{N}\p{P}\p{S}]/u.test(shown)) return [];
  const markup = `<span foreground="white">${shown.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</span>`;
  const font = { font: `sans-serif ${size}`, fontfile: fallbackFont() };
  const drawn = await sharp({ text: { text: markup, rgba: true, ...font } })
    .png()
    .toBuffer();
  const { data, info } = await sharp(drawn)
    .resize({ width, height: Math.round(size * 1.5), fit: 'inside', withoutEnlargement: true })
    .toBuffer({ resolveWithObject: true });
  return [{ input: data, left: Math.round(centreX - info.width / 2), top: Math.round(centreY - info.height / 2) }];
}

function shortened(text: string): string {
  const all = [...text];
  const half = MAX_CHARACTERS / 2;
  return all.length > MAX_CHARACTERS ? [...all.slice(0, half), '…', ...all.slice(-half)].join('') : text;
}

/** The system's fonts come first. Unifont has every script, for those that they lack, and a slim container has none. */
function fallbackFont(): string {
  if (fallbackFile) return fallbackFile;
  const folder = mkdtempSync(join(tmpdir(), 'troupe-font-'));
  process.once('exit', () => {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows keeps a font that is in use.
    }
  });
  const file = join(folder, 'unifont.ttf');
  writeFileSync(file, unwrapWoff(readFileSync(createRequire(import.meta.url).resolve(FALLBACK_FONT))));
  fallbackFile = file;
  return file;
}
