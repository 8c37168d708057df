import { MAX_LOOKS } from './looks.js';
import { inertTags } from './syntax.js';

// A card has no field for looks. They are somewhere in its description, which people write as labelled lines
// (`Hair: red`), as W++ (`Hair("red" + "long")`), as lists (`[Zyra's body= tall, slim]`) or as prose.

const ADULT_AGE = 18;
const MAX_PIECE = 300;
/** What follows these labels needs the label to make sense: `Hair: red` is `red hair`. */
const PARTS = 'hair|eyes?|skin|ears|tail|horns|wings|fur';
const GENERAL =
  'appearance|looks|body(?: type)?|build|figure|physique|face|features|species|race|gender|sex|clothes|clothing|outfit|attire|wears';
const LABELLED = new RegExp(
  `(?:^|[\\[{;]|\\)\\s)[\\s*#>•-]{0,8}(?:[^\\n:=()\\[\\]{};]{1,40}['’]s )?(?:physical )?(?:(${PARTS})(?: colou?r| style)?|${GENERAL})` +
    `[*"]{0,2} ?(?:[:=][* ]{0,4}((?:\\n[ \\t]*[*•-] [^\\n]+)+|[^\\n;\\]}]+)|\\(([^)\\n]+)(?=\\)))`,
  'gim',
);
const OF_THE_BODY = new RegExp(
  `\\b(?:${PARTS}|haired|eyed|skinned|tall|slender|slim|stocky|muscular|freckles|scars?|beard|tattoos?|wears|wearing|dressed)\\b`,
  'i',
);
/** What is left of the macros is about the reader, or is an instruction for the chat. */
const NOT_THE_CHARACTER = /\{\{|<user>|<start>/i;

/** The author's own picture prompt, else the labelled looks, else the sentences that speak of the body. */
export function looksIn(prompt: string, description: string): string {
  const sources = [() => inertTags(prompt), () => labelled(description), () => sentences(description)];
  for (const source of sources) {
    const looks = asManyAsFit(source());
    if (looks) return looks;
  }
  return '';
}

export function statesChildsAge(story: string): boolean {
  const ages = story.matchAll(/\bage[d*"]{0,3}[\s:=("*]{1,6}(\d{1,4})\b|\b(\d{1,4})[ -]?(?:years?[ -]old|y\/?o)\b/gi);
  return [...ages].some(([, stated, inYears]) => Number(stated ?? inYears) < ADULT_AGE);
}

function labelled(description: string): string[] {
  return [...description.matchAll(LABELLED)].flatMap(([, part, line, listed]) => {
    const text = (line ?? listed ?? '').replace(/"\s*\+\s*"|\.\s|\n\s*[*•-] /g, ',').replace(/["*[]|\.\s*$/g, '');
    const noun = part?.toLowerCase().replace(/^eye$/, 'eyes');
    const tags = inertTags(text.split(',').filter((piece) => !NOT_THE_CHARACTER.test(piece)));
    return tags.map((tag) => (!noun || tag.toLowerCase().includes(noun) ? tag : `${tag} ${noun}`));
  });
}

function sentences(description: string): string[] {
  return description
    .split(/(?<=[.!?])\s+|\n/)
    .filter((sentence) => OF_THE_BODY.test(sentence) && !NOT_THE_CHARACTER.test(sentence))
    .flatMap((sentence) => inertTags(sentence.replace(/["*[\]]|[.!?]\s*$/g, '')));
}

function asManyAsFit(tags: string[]): string {
  let looks = '';
  for (const tag of new Set(tags.filter(({ length }) => length <= MAX_PIECE))) {
    const longer = looks ? `${looks}, ${tag}` : tag;
    if (longer.length > MAX_LOOKS) break;
    looks = longer;
  }
  return looks;
}
