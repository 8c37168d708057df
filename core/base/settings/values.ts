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
  const split = (value: string): string[] =>
    value
      .split(',')
      .map((part) => part.trim())
      .filter(Boolean);
  return z
    .string()
    .transform(split)
    .pipe(z.array(item))
    .transform((items) => [...new Set(items)]);
}

/** An address as people type it: the scheme may be missing and a slash may trail. */
export function address(schemes: readonly [string, ...string[]], example: string): z.ZodType<string, string> {
  const isValid = (value: string): boolean => {
    if (!URL.canParse(value)) return false;
    const { protocol, hostname } = new URL(value);
    // A mistyped scheme, as in `http//host`, parses as the host's name. `redis` is also a usual name for a host.
    return schemes.includes(protocol.slice(0, -1)) && hostname !== '' && !/^https?$/.test(hostname);
  };
  return z
    .string()
    .transform((value) => (value.includes('://') ? value : `${schemes[0]}://${value}`))
    .refine(isValid, `must be an address such as ${example}`)
    .transform((value) => {
      const url = new URL(value);
      url.hash = '';
      // Paths are appended to a web address, whereas ioredis reads its options from the query.
      if (url.protocol.startsWith('http')) url.search = '';
      return url.search ? url.href : url.href.replace(/\/+$/, '');
    });
}

export const discordId = z.string().regex(/^\d{1,20}$/, 'must hold Discord ids, which are all digits (use Copy ID)');

export const roleWeight = z
  .string()
  .regex(
    /^\d{1,20}\s*:\s*(?:100(?:\.0+)?|[1-9]\d?(?:\.\d+)?|0?\.[1-9]\d*)$/,
    'must hold pairs such as 1234567890:2 (0.1 to 100)',
  )
  .transform((pair) => {
    const [roleId = '', weight] = pair.split(':');
    return { roleId: roleId.trim(), weight: Number(weight) };
  });
