/** Waits for `work`, but no longer than `ms`. Resolves to whether it settled in time; the work itself goes on. */
export async function within(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const settled = (): boolean => true;
  try {
    return await Promise.race([
      work.then(settled, settled),
      new Promise<boolean>((resolve) => {
        timer = setTimeout(resolve, ms, false);
      }),
    ]);
  } finally {
    clearTimeout(timer);
  }
}
