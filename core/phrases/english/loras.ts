export const loras = {} as const;
