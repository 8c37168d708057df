import sharp from 'sharp';
import type { Size } from '../../planning/prompt/size.js';
import { letter } from './lettering.js';

const CELL = { smallestWidth: 320, longestSide: 640 };
const GAP = 12;
const TITLE = { height: 64, size: 30 };
const LABEL = { height: 52, size: 28 };
const BACKGROUND = '#1e1f22';

export interface SheetCell {
  label: string;
  /** Read one at a time. A cell with no picture is crossed out. */
  read(): Promise<Buffer | undefined>;
}

/** A PNG without metadata: the title, then the cells in reading order, each in the shape of `picture`. */
export async function drawSheet(title: string, cells: readonly SheetCell[], picture: Size): Promise<Buffer> {
  const scale = Math.min(1, CELL.longestSide / Math.max(picture.width, picture.height));
  const width = Math.max(CELL.smallestWidth, Math.round(picture.width * scale));
  const height = Math.min(CELL.longestSide, Math.ceil((width * picture.height) / picture.width));
  const columns = cells.length <= 3 ? cells.length : Math.ceil(Math.sqrt(cells.length));
  const sheetWidth = GAP + columns * (width + GAP);
  const sheetHeight = TITLE.height + Math.ceil(cells.length / columns) * (height + LABEL.height);

  const heading = { centreX: sheetWidth / 2, centreY: TITLE.height / 2, width: sheetWidth - 2 * GAP, size: TITLE.size };
  const pictures = await letter(title, heading);
  const drawn: string[] = [];
  for (const [index, { label, read }] of cells.entries()) {
    const left = GAP + (index % columns) * (width + GAP);
    const top = TITLE.height + Math.floor(index / columns) * (height + LABEL.height);
    // Nearer to its own picture than to the one below.
    const centreY = top + height + LABEL.height * 0.4;
    pictures.push(...(await letter(label, { centreX: left + width / 2, centreY, width, size: LABEL.size })));
    const input = await fitted(await read(), { width, height });
    if (input) pictures.push({ input, left, top });
    else drawn.push(crossedOut(left, top, { width, height }));
  }
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${sheetWidth}" height="${sheetHeight}">
    <rect width="100%" height="100%" fill="${BACKGROUND}"/>${drawn.join('')}</svg>`;
  return sharp(Buffer.from(svg)).composite(pictures).removeAlpha().png().toBuffer();
}

/** Undefined for what is no picture, such as a video. */
function fitted(bytes: Buffer | undefined, size: Size): Promise<Buffer | undefined> | undefined {
  return (
    bytes &&
    sharp(bytes)
      .resize({ ...size, fit: 'contain', background: BACKGROUND })
      .png({ compressionLevel: 0 })
      .toBuffer()
      .catch(() => undefined)
  );
}

function crossedOut(left: number, top: number, { width, height }: Size): string {
  const outline = `M${left} ${top}h${width}v${height}h${-width}zl${width} ${height}m0 ${-height}l${-width} ${height}`;
  return `<path d="${outline}" fill="none" stroke="#6d6f78" stroke-width="2"/>`;
}
