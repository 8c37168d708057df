/** The options of a test or a suite that belongs to the slow tier, in a file that does not. */
export const SLOW = { tags: ['slow'] };
