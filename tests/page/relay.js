// A TCP relay on loopback. It stands for the cable to the displays, and for a phone's bad Wi-Fi.

import { once } from "node:events";
import net from "node:net";

/** @param {net.Server} server */
export async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return /** @type {net.AddressInfo} */ (server.address()).port;
}

export class Relay {
  port = 0;
  /** All that has gone to the far end. */
  sent = Buffer.alloc(0);
  /** All that has come back. */
  received = Buffer.alloc(0);
  /** @type {RegExp | null} A request that fits gets through once, and its answer breaks the connection. */
  loseAnswerTo = null;

  #isCut = false;
  /** @type {(() => void)[] | null} What waits while the relay is stalled. */
  #held = null;
  /** @type {Set<net.Socket>} */
  #sockets = new Set();
  #server = net.createServer({ noDelay: true });

  /** @param {number} farPort */
  static async to(farPort) {
    const relay = new Relay();
    relay.#server.on("connection", (near) => relay.#join(near, farPort));
    relay.port = await listen(relay.#server);
    return relay;
  }

  /** Breaks every connection, and each new one. */
  cut() {
    this.#isCut = true;
    this.#sockets.forEach((socket) => socket.destroy());
  }

  /** Nothing passes and nothing is lost, and neither end is told. */
  stall() {
    this.#held ??= [];
  }

  mend() {
    const held = this.#held ?? [];
    this.#isCut = false;
    this.#held = null;
    held.forEach((step) => step());
  }

  close() {
    this.cut();
    this.#server.close();
  }

  /** @param {() => void} step */
  #pass(step) {
    if (this.#held) this.#held.push(step);
    else step();
  }

  /**
   * @param {net.Socket} near
   * @param {number} farPort
   */
  #join(near, farPort) {
    if (this.#isCut) return void near.destroy();
    const far = net.connect({ host: "127.0.0.1", port: farPort, noDelay: true });
    let isDoomed = false;
    near.on("data", (bytes) => {
      if (this.loseAnswerTo?.test(bytes.toString())) [isDoomed, this.loseAnswerTo] = [true, null];
      this.#pass(() => {
        this.sent = Buffer.concat([this.sent, bytes]);
        far.write(bytes);
      });
    });
    far.on("data", (bytes) => {
      if (isDoomed) return void near.resetAndDestroy();
      this.#pass(() => {
        this.received = Buffer.concat([this.received, bytes]);
        near.write(bytes);
      });
    });
    for (const socket of [near, far]) {
      this.#sockets.add(socket);
      socket.on("error", () => {});
      socket.on("close", () => this.#sockets.delete(socket));
    }
    far.on("close", () => this.#pass(() => near.end()));
    // The far end gets time to act on what was held, as it would if the goodbye had been lost.
    near.on("close", () => this.#pass(() => setTimeout(() => far.destroy(), 500)));
  }
}
