export const browsing = {} as const;
