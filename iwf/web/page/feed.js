// Asks the daemon for its state, and knows whether what it last said can still be trusted.

const PAUSE = 500;
const TRUSTED_FOR = 4000;
/** Longer than the trust, so that a slow network still brings news now and then. */
const GIVEN_UP_AFTER = 8000;

class Refusal extends Error {}

/**
 * @param {string} address
 * @returns {Promise<unknown>}
 */
export async function fetchJson(address) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), GIVEN_UP_AFTER);
  try {
    const response = await fetch(address, {signal: abort.signal});
    if (response.ok) return await response.json();
    const own = response.headers.get("Content-Type")?.startsWith("text/plain");
    throw new Refusal(own ? (await response.text()).trim() : `HTTP status ${response.status}`);
  } finally {
    clearTimeout(timer);
  }
}

/** @param {unknown} error */
export function causeOf(error) {
  return error instanceof Refusal ? `It says “${error.message}”.` : "It does not answer.";
}

export class Feed {
  constructor() {
    /** @type {State | undefined} */
    this.state = undefined;
    this.failures = 0;
    this.cause = "";
    this.heard = {steady: performance.now(), wall: Date.now()};
  }

  /** Since the last state. The steady clock stands still while a phone sleeps. */
  silence() {
    return Math.max(performance.now() - this.heard.steady, Date.now() - this.heard.wall);
  }

  /** One failure may be only a connection that was closed for being idle. */
  lost() {
    return this.failures > 1 || this.silence() > TRUSTED_FOR;
  }

  /** @param {(state: State) => void} show */
  async follow(show) {
    for (;;) {
      let state;
      try {
        state = /** @type {State} */ (await fetchJson("page/state"));
        show(state);
        this.state = state;
        this.heard = {steady: performance.now(), wall: Date.now()};
        this.failures = 0;
        this.cause = "";
      } catch (error) {
        this.failures += 1;
        this.cause = state ? `This page cannot show its answer (${error}).` : causeOf(error);
      }
      await new Promise((resume) => setTimeout(resume, PAUSE));
    }
  }
}
