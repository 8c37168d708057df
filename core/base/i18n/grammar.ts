/** ICU's form: `{count, plural, one {# image} other {# images}}`. */
const PLURAL = /\{\s*(\w+)\s*,\s*plural\s*,((?:\s*\w+\s*\{[^{}]*\})+)\s*\}/g;
const FORM = /(\w+)\s*\{([^{}]*)\}/g;

type Forms = Partial<Record<string, string>>;

/** Replaces each plural with the form that `choose` gives, or else `other`. Its `#` becomes the placeholder. */
export function withPlurals(template: string, choose: (name: string, forms: Forms) => string | undefined): string {
  return template.replace(PLURAL, (plural, name: string, listed: string) => {
    const forms: Forms = Object.fromEntries([...listed.matchAll(FORM)].map(([, category, text]) => [category, text]));
    return (choose(name, forms) ?? forms.other)?.replaceAll('#', `{${name}}`) ?? plural;
  });
}

/** Making one of Intl's objects takes far longer than using it. */
function perLocale<Tool>(make: (locale: string) => Tool): (locale: string) => Tool {
  const made = new Map<string, Tool>();
  return (locale) => {
    if (!made.has(locale)) made.set(locale, make(locale));
    return made.get(locale) as Tool;
  };
}

const plurals = perLocale((locale) => new Intl.PluralRules(locale));
// Sizes such as 1024 are not grouped.
const numbers = perLocale((locale) => new Intl.NumberFormat(locale, { useGrouping: 'min2' }));
const lists = perLocale((locale) => new Intl.ListFormat(locale, { style: locale === 'en' ? 'narrow' : 'long' }));
const choices = perLocale((locale) => new Intl.ListFormat(locale, { type: 'disjunction' }));

export function pluralOf(count: number, locale: string): string {
  return plurals(locale).select(count);
}

export function numberIn(value: number, locale: string): string {
  return numbers(locale).format(value);
}

export function listIn(items: string[], locale: string): string {
  return lists(locale).format(items);
}

export function choiceIn(items: string[], locale: string): string {
  return choices(locale).format(items);
}
