// Work of which only the newest matters: one job runs, and all but the last that wait are dropped.

import { showError } from "./feedback.js";

export class Newest {
  #waiting = null;
  #running = null;
  /** Resolves once nothing runs or waits. */
  idle = Promise.resolve();

  /** `job` is an async function of an AbortSignal. */
  run(job) {
    this.#waiting = job;
    if (!this.#running) this.idle = this.#work();
  }

  /** For when even the running job's result would be wrong to show. */
  abandon() {
    this.#waiting = null;
    this.#running?.abort();
  }

  async #work() {
    while (this.#waiting) {
      const job = this.#waiting;
      const { signal } = (this.#running = new AbortController());
      this.#waiting = null;
      await job(signal).catch((error) => this.#waiting || showError(error));
    }
    this.#running = null;
  }
}
