// Orders leave one at a time, in the order given, and each goes at once or never.
//
// A request can wait in the network for a minute, and a browser repeats one by itself when a
// kept connection breaks. So each carries a deadline and a name, which the server enforces.

import { Refusal, request, timeLimit } from "./api.js";

/** A key that acts later than this would surprise whoever pressed it. */
const KEY_LIFE_MS = 1500;
const ORDER_LIFE_MS = 3000;
/** For the answer to come back, after the deadline. */
const GRACE_MS = 1000;

/** `randomUUID` needs HTTPS. */
function randomName() {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}

export class Orders {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  /** How many keys have failed. One that waits behind a failed key was meant for another menu. */
  #failedKeys = 0;
  #stream;
  #complain;

  /**
   * @param {import("./stream.js").Stream} stream
   * @param {(text: string) => void} complain
   */
  constructor(stream, complain) {
    this.#stream = stream;
    this.#complain = complain;
  }

  /** @type {Give} */
  give = (wall, route, body = {}) => {
    const isKey = route === "key";
    const path = `walls/${encodeURIComponent(wall)}/${route}`;
    const deadline = this.#stream.now() + (isKey ? KEY_LIFE_MS : ORDER_LIFE_MS);
    const failedKeys = this.#failedKeys;
    const turn = this.#last.then(async () => {
      if (isKey && failedKeys !== this.#failedKeys) return false;
      const trouble = await this.#send(path, body, deadline);
      if (!trouble) return true;
      if (isKey) this.#failedKeys++;
      this.#complain(trouble);
      return false;
    });
    this.#last = turn;
    return turn;
  };

  /**
   * Returns what went wrong, if anything did.
   * @param {string} path
   * @param {object} body
   * @param {number} deadline
   */
  async #send(path, body, deadline) {
    if (!this.#stream.isLive) return "Not sent: there is no connection.";
    const left = deadline - this.#stream.now();
    if (left <= 0) return "Not sent: the network is too slow.";
    try {
      const response = await request(path, {
        token: this.#stream.token,
        body,
        headers: { "Wallwright-Deadline": String(deadline), "Idempotency-Key": randomName() },
        signal: timeLimit(left + GRACE_MS),
      });
      await response.text();
      return null;
    } catch (error) {
      if (error instanceof Refusal) return error.message;
      return "No answer, so that may not have arrived. It will not be sent again.";
    }
  }
}
