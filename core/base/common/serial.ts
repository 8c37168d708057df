export type Serial = <T>(task: () => Promise<T>) => Promise<T>;

/** Runs the tasks given to it one after another, whether or not the earlier ones fail. */
export function createSerial(): Serial {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => undefined);
    return result;
  };
}
