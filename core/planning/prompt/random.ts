import { createHash, randomInt } from 'node:crypto';

const FRESH_SEED_LIMIT = 10 ** 10;

export interface Random {
  /** From 0 up to, but never, 1. */
  fraction(): number;
  /** One of the items that `permits` accepts, each as likely as the next; undefined when there is none. */
  pick<T>(items: readonly T[], permits?: (item: T) => boolean): T | undefined;
}

/** A new seed, short enough to retype. */
export function randomSeed(): string {
  return String(randomInt(FRESH_SEED_LIMIT));
}

export function offsetSeed(seed: string, offset: number): string {
  return String(BigInt.asUintN(64, BigInt(seed) + BigInt(offset)));
}

/** Each purpose has a stream of its own, so that one more draw for one purpose moves no other. */
export function createRandom(seed: string, purpose: string): Random {
  let draws = 0;
  const fraction = (): number =>
    createHash('sha256').update(`${seed}\n${purpose}\n${draws++}`).digest().readUIntBE(0, 6) / 2 ** 48;
  const any = <T>(items: readonly T[]): T | undefined => items[Math.floor(fraction() * items.length)];

  return {
    fraction,
    pick<T>(items: readonly T[], permits: (item: T) => boolean = () => true): T | undefined {
      // Judging is slow and most draws are permitted, so the whole list is judged only after a miss.
      const first = any(items);
      return first === undefined || permits(first) ? first : any(items.filter((item) => permits(item)));
    },
  };
}
