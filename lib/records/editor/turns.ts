/** Runs jobs one after another. The first starts at once, not in a microtask. */
export class Turns {
  /** Resolves when the last job is done. Undefined while there is none. */
  pending: Promise<boolean> | undefined;

  /** What a job throws is given to `onError`, whose answer is then the result. */
  run(job: () => Promise<boolean>, onError: (error: unknown) => boolean): Promise<boolean> {
    const started = this.pending ? this.pending.then(job) : job();
    const turn = started.catch(onError).finally(() => {
      if (this.pending === turn) this.pending = undefined;
    });
    this.pending = turn;
    return turn;
  }
}
