// The live connection. It vouches for the site only while the server's pings arrive on time.

import { Refusal, isUnauthorised, request } from "./api.js";

/** The server pings every 2 s. */
const SILENCE_MS = 5000;
/** A ping that took this much longer than the others has waited somewhere, as has all behind it. */
const LAG_MS = 3000;
const RETRY_MS = [250, 500, 1000, 2000, 3000];
const PINGS_KEPT = 8;

export class Stream {
  /** @type {Site | null} The last that was heard. It is the present only while `isLive`. */
  site = null;
  /** @type {Device | null} */
  device = null;
  /** Whether a connection has failed since the last one was live, as opposed to not yet made. */
  isLost = false;
  /** Why the server refused the last try, if it did. */
  refusal = "";

  /** @type {AbortController | null} */
  #connection = null;
  /** @type {number[]} How far the server's clock seemed ahead of ours, at the last few pings. */
  #offsets = [];
  /** By `Date.now`, since the page's own clock and timers stand still while a phone sleeps. */
  #heard = 0;
  #failures = 0;
  #timer = 0;
  #listener;

  /**
   * @param {string} token
   * @param {{changed(): void, revoked(): void}} listener
   */
  constructor(token, listener) {
    this.token = token;
    this.#listener = listener;
  }

  get isLive() {
    return this.#offsets.length > 0 && Math.abs(Date.now() - this.#heard) < SILENCE_MS;
  }

  /** The server's clock. It errs on the early side, by the time that a ping travels. */
  now() {
    return Date.now() + (this.#offsets.length > 0 ? Math.max(...this.#offsets) : 0);
  }

  /** Starts afresh: whatever an older connection still holds is never read. */
  open() {
    this.close();
    const connection = new AbortController();
    this.#connection = connection;
    this.#expectNews();
    this.#read(connection.signal)
      .catch((error) => error)
      .then((error) => {
        if (this.#connection === connection) this.#fail(error);
      });
  }

  close() {
    clearTimeout(this.#timer);
    this.#connection?.abort();
    this.#connection = null;
    this.#offsets = [];
  }

  #expectNews() {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#fail(), SILENCE_MS);
  }

  /** @param {unknown} [error] */
  #fail(error) {
    this.close();
    if (isUnauthorised(error)) return this.#listener.revoked();
    this.isLost = true;
    this.refusal = error instanceof Refusal ? error.message : "";
    const pause = RETRY_MS[Math.min(this.#failures++, RETRY_MS.length - 1)];
    this.#timer = window.setTimeout(() => this.open(), pause);
    this.#listener.changed();
  }

  /**
   * Returns when the stream has ended, or can no longer be trusted.
   * @param {AbortSignal} signal
   */
  async #read(signal) {
    const options = { token: this.token, signal };
    this.device ??= await (await request("me", options)).json();
    // EventSource cannot send a token.
    const reader = (await request("events", options)).body?.getReader();
    const decoder = new TextDecoder();
    let rest = "";
    while (reader) {
      const { done, value } = await reader.read();
      if (done || signal.aborted || (this.#offsets.length > 0 && !this.isLive)) return;
      const events = (rest + decoder.decode(value, { stream: true })).split(/\r?\n\r?\n/);
      rest = events.pop() ?? "";
      if (!events.every((event) => this.#take(event))) return;
      this.#listener.changed();
    }
  }

  /**
   * Returns whether the stream is still on time.
   * @param {string} event
   */
  #take(event) {
    const lines = event.split(/\r?\n/);
    const field = (/** @type {string} */ name) =>
      lines
        .filter((line) => line.startsWith(name))
        .map((line) => line.slice(name.length).trim())
        .join("\n");
    const [kind, data] = [field("event:"), field("data:")];
    if (kind === "" && data) this.site = JSON.parse(data);
    if (kind !== "ping") return true;

    const { time } = JSON.parse(data);
    if (this.isLive && this.now() - time > LAG_MS) return false;
    this.#heard = Date.now();
    this.#offsets = [...this.#offsets, time - this.#heard].slice(-PINGS_KEPT);
    this.#failures = 0;
    this.isLost = false;
    this.#expectNews();
    return true;
  }
}
