/** Calls that wait for a link to come back. They go on in the order in which they were first made. */
export class HeldCalls {
  readonly #calls: { readonly turn: number; readonly resume: () => void }[] = [];

  get isHolding(): boolean {
    return this.#calls.length > 0;
  }

  hold<T>(turn: number, resume: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const resumeSafely = (): void => {
        try {
          resolve(resume());
        } catch (error) {
          reject(error);
        }
      };
      this.#calls.push({ turn, resume: resumeSafely });
    });
  }

  /** Runs them all before it returns, so that no new call can overtake one. */
  release(): void {
    // A call that was redirected joins late, behind some that were made after it.
    for (const { resume } of this.#calls.splice(0).sort((a, b) => a.turn - b.turn)) resume();
  }
}
