import { decodeText } from '../../base/common/decode-text.js';
import { UserError } from '../../base/common/errors.js';
import { withoutUndefined } from '../../base/common/loose.js';
import { fold } from '../../base/common/text.js';
import type { Entry } from '../../library/entries/entry.js';
import { createEntry } from '../../library/entries/entry.js';
import { takeLoraTags } from '../../planning/prompt/lora-text.js';
import { parseRecords } from '../../planning/tags/read-table.js';

export const STYLES_FILE = 'styles.csv';
const COLUMNS = ['name', 'prompt', 'negative_prompt'];

/** The entries for A1111's `styles.csv`. Rows without any text, which people use as headings, are passed over. */
export function readStyles(bytes: Buffer): Entry[] {
  const text = decodeText(bytes).replace(/^"?sep=."?\n/i, '');
  const [first = [], ...rest] = /^[^\n]*\bname\b/i.test(text) ? parseRecords(STYLES_FILE, text) : [];
  const headings = first.map((cell) =>
    fold(cell)
      .replace(/^text$/, 'prompt')
      .replace(/^negative.*/, 'negative_prompt'),
  );
  if (!headings.includes('name') || !headings.includes('prompt')) {
    throw new UserError(
      'invalid_request',
      `That is not a zip archive, a character card or a ${STYLES_FILE}, whose first row is ${COLUMNS.join()}.`,
    );
  }
  const ids = new Set<string>();
  return rest.flatMap((cells) => {
    const [name = '', prompt = '', negative = ''] = COLUMNS.map((column) => cells[headings.indexOf(column)]?.trim());
    if (!name || !(prompt || negative)) return [];
    const stem = fold(name)
      .slice(0, 100)
      .replaceAll(' ', '_')
      .replace(/^(?:random|none|)$/, 'style_$&');
    let id = stem;
    for (let number = 2; ids.has(id); number++) id = `${stem}_${number}`;
    ids.add(id);
    // An entry has one LoRA. The tag of any other stays in its text, and is named whenever the style is used.
    const [tag = ''] = /<(?:lora|lyco):[^<>]*>/i.exec(prompt) ?? [];
    const [lora] = takeLoraTags(tag).loras;
    return createEntry('style', `styles/${id}.json`, {
      style_id: id,
      style_name: name,
      style: { artistic_style: prompt.replace(tag, '').trim() },
      ...(negative && { negative }),
      ...(lora && { lora: withoutUndefined({ lora_name: lora.name, lora_weight: lora.weight }) }),
    });
  });
}
