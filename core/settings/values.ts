import { z } from 'zod';

const YES = ['true', '1', 'yes', 'on'];
const NO = ['false', '0', 'no', 'off'];

export const text = z.string();

export const flag = z.stringbool({ truthy: YES, falsy: NO, error: 'must be true or false' });

export function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const rule = `must be a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, rule).transform(Number).pipe(z.number().min(min, rule).max(max, rule));
}

export function listOf<T>(item: z.ZodType<T, string>): z.ZodType<T[], string> {
  const split = (value: string): string[] => [...new Set(value.split(',').map((part) => part.trim()))].filter(Boolean);
  return z.string().transform(split).pipe(z.array(item));
}

/** An address as people type it: the scheme may be missing and a slash may trail. */
export function address(schemes: readonly [string, ...string[]], example: string): z.ZodType<string, string> {
  return z
    .string()
    .transform((value) => (value.includes('://') ? value : `${schemes[0]}://${value}`))
    .refine(
      (value) => URL.canParse(value) && schemes.includes(new URL(value).protocol.slice(0, -1)),
      `must be an address such as ${example}`,
    )
    .transform((value) => value.replace(/[?#].*$/, '').replace(/\/+$/, ''));
}

export const discordId = z.string().regex(/^\d{1,20}$/, 'must hold Discord ids, which are all digits (use Copy ID)');

export const roleWeight = z
  .string()
  .regex(/^\d{1,20}\s*:\s*(?:[1-9]\d?|100|\d{1,2}\.[1-9]\d?)$/, 'must hold pairs such as 1234567890:2 (0.1 to 100)')
  .transform((pair) => {
    const [roleId = '', weight] = pair.split(':');
    return { roleId: roleId.trim(), weight: Number(weight) };
  });
