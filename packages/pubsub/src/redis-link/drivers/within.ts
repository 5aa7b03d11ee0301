/** How long a question to the user's own client may take, if the caller does not say. */
export const DEFAULT_LIMIT = 1000;

/** The user's client may be blocked, or waiting on a dead server. This gives `undefined` if it fails or takes too long. */
export function within<T>(limit: number, answer: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    // A process that was blocked runs its timers before it reads the reply that is waiting.
    const timer = setTimeout(() => setImmediate(resolve, undefined), limit);
    const settle = (value: T | undefined): void => {
      clearTimeout(timer);
      resolve(value);
    };
    answer.then(settle, () => settle(undefined));
  });
}
