/** Counts the bytes that the backend's arrays take. The garbage collector frees them, so the count follows the scopes. */
export class Ledger {
  /** The most that was held at once since `reset`. */
  peak = 0;
  #lasting = 0;
  #scoped = 0;
  #isInScope = false;

  /** Notes arrays that last as a plane does. */
  hold(bytes: number): void {
    if (this.#isInScope) this.#scoped += bytes;
    else this.#lasting += bytes;
    this.borrow(0);
  }

  /** Notes arrays that one kernel needs while it runs. */
  borrow(bytes: number): void {
    this.peak = Math.max(this.peak, this.#lasting + this.#scoped + bytes);
  }

  /** See `Kernels.scope`. */
  scope<T>(work: () => T): T {
    const scoped = this.#scoped;
    try {
      return this.#within(true, work);
    } finally {
      this.#scoped = scoped;
    }
  }

  /** See `Kernels.lasting`. */
  lasting<T>(work: () => T): T {
    return this.#within(false, work);
  }

  /** Starts the count again. */
  reset(): void {
    this.peak = 0;
    this.#lasting = 0;
    this.#scoped = 0;
  }

  #within<T>(isInScope: boolean, work: () => T): T {
    const outer = this.#isInScope;
    this.#isInScope = isInScope;
    try {
      return work();
    } finally {
      this.#isInScope = outer;
    }
  }
}
