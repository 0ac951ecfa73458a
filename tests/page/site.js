// The real program, in charge of a small museum on simulated displays.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { promisify } from "node:util";
import { Relay } from "./relay.js";

/** A browser grants loopback what it grants HTTPS. Under this name the page has only what a phone has. */
export const HOST = "wallwright.test";
export const PATIENCE_MS = 30_000;
const CLI = process.env.WALLWRIGHT_CLI ?? "wallwright-cli";

/**
 * @typedef {object} Names
 * @property {string} site
 * @property {string} display Of display 2.
 * @property {string} scene
 * @property {string | null} wall The second wall, if there is one.
 */

/**
 * @param {number[]} ports
 * @param {Names} names
 * @param {string} eventTime The time of the only event.
 */
function project([lobby, sign], names, eventTime) {
  const quote = JSON.stringify;
  const cells = ["1, 1", "2, 1", "3, 1", "3, 2", "2, 2", "1, 2"];
  const displays = cells.map(
    (cell, at) => `(id: ${at + 1}, name: ${quote(at === 1 ? names.display : "")}, wall: "Lobby", cell: (${cell}))`,
  );
  const second = names.wall && {
    link: `(name: "Shop", via: "gateway://127.0.0.1:${sign}", model: "panoramic", timeout_ms: 2000,
      displays: [(id: 1, wall: ${quote(names.wall)}, cell: (1, 1))])`,
    wall: `(name: ${quote(names.wall)}, columns: 1, rows: 1, turn: left,
      scenes: [(name: "Morning", set: {"power": "on"}), (name: "Closed", set: {"power": "off"})])`,
  };
  // The time-outs are long, so that a busy computer is not taken for a silent display.
  return `(version: 3, name: ${quote(names.site)},
    links: [
      (name: "Rack", via: "gateway://127.0.0.1:${lobby}", model: "multivision", timeout_ms: 2000,
        displays: [${displays}]),
      ${second ? second.link : ""}
    ],
    walls: [
      (name: "Lobby", columns: 3, rows: 2, gap: (3, 5), layouts: [(name: "Full", zones: [()])], scenes: [
        (name: "Morning", layout: "Full", level: 100, set: {"power": "on", "input": "hdmi"}),
        (name: ${quote(names.scene)}, layout: "Full", level: 80, set: {"power": "on", "input": "dp"}),
        (name: "Evening", layout: "Full", level: 40, set: {"power": "on", "input": "hdmi"}),
        (name: "Closed", set: {"power": "off"}),
      ]),
      ${second ? second.wall : ""}
    ],
    schedule: (zone: "UTC", events: [(at: "${eventTime}", scene: "Morning")]),
  )`;
}

export class RunningSite {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "wallwright-page-"));
  file = path.join(this.folder, "museum.ron");
  /** Half a day away, so that no event comes during a test. */
  eventTime = `${String((new Date().getUTCHours() + 12) % 24).padStart(2, "0")}:30`;
  port = 0;
  /** @type {Relay[]} To the Lobby's chain, and to the second wall's display. */
  cables = [];
  /** @type {import("node:child_process").ChildProcess[]} */
  #children = [];
  /** @type {string | undefined} */
  #token;
  #env = { ...process.env, WALLWRIGHT_CONFIG_DIR: path.join(this.folder, "settings"), WALLWRIGHT_HOSTS: HOST };

  /** @param {Partial<Names>} names */
  async start(names = {}) {
    for (const [model, ids] of [["multivision", "1-6"], ["panoramic", "1"]]) {
      const port = await this.#serve("simulate", "--model", model, "--id", ids, "--listen", "gateway://127.0.0.1:0");
      this.cables.push(await Relay.to(port));
    }
    this.save(names);
    this.port = await this.#serve("run", this.file, "--listen", "127.0.0.1:0");
  }

  /** @param {Partial<Names>} names */
  save(names) {
    const usual = { site: "City museum", display: "Top centre", scene: "Presentation", wall: "Shop sign" };
    const ports = this.cables.map((cable) => cable.port);
    fs.writeFileSync(`${this.file}.new`, project(ports, { ...usual, ...names }, this.eventTime));
    fs.renameSync(`${this.file}.new`, this.file);
  }

  /** @param {string[]} words */
  async command(...words) {
    const { stdout } = await promisify(execFile)(CLI, words, { env: this.#env, timeout: PATIENCE_MS });
    return stdout.trim();
  }

  /** @param {Device["role"]} role */
  async pairingCode(role) {
    const address = `127.0.0.1:${this.port}`;
    const printed = await this.command("access", this.file, "pair", "--role", role, "--address", address);
    return new URL(printed.split("\n").at(-1) ?? "").hash.replace("#code=", "");
  }

  /**
   * Recalls a scene on the Lobby, as a control system would.
   * @param {string} name
   */
  async recall(name) {
    this.#token ??= await this.command("access", this.file, "add", "Room panel");
    const response = await fetch(`http://127.0.0.1:${this.port}/api/v1/walls/Lobby/scene`, {
      method: "POST",
      headers: { Authorization: `Bearer ${this.#token}`, "Content-Type": "application/json" },
      body: JSON.stringify({ name }),
    });
    if (!response.ok) throw new Error(await response.text());
  }

  /**
   * Asks the Lobby's displays themselves. It borrows the line, so orders are refused for a moment.
   * @param {string} ids
   * @param {string} setting
   * @returns {Promise<unknown[]>}
   */
  async read(ids, setting) {
    const via = `gateway://127.0.0.1:${this.cables[0].port}`;
    const rows = await this.command("get", "--via", via, "--model", "multivision", "--id", ids, setting, "--json");
    return JSON.parse(rows).map((/** @type {{value: unknown}} */ row) => row.value);
  }

  /**
   * Returns a function that lists the frames that have since gone to the Lobby and fit the pattern.
   * @param {RegExp} pattern
   */
  framesFromNow(pattern) {
    const cable = this.cables[0];
    const start = cable.sent.length;
    return () => {
      const frames = [];
      // The low half of a frame's first byte counts the bytes after it.
      for (let at = start; at < cable.sent.length; at += 1 + (cable.sent[at] & 15)) {
        const frame = cable.sent.subarray(at, at + 1 + (cable.sent[at] & 15));
        frames.push(frame.toString("hex").toUpperCase().replace(/(..)(?=.)/g, "$1 "));
      }
      return frames.filter((frame) => pattern.test(frame));
    };
  }

  async stop() {
    const running = this.#children.filter((child) => child.exitCode === null && child.signalCode === null);
    await Promise.all(running.map((child) => child.kill("SIGKILL") && once(child, "exit")));
    this.cables.forEach((cable) => cable.close());
    fs.rmSync(this.folder, { recursive: true });
  }

  /**
   * Starts a command whose first line is its address, and returns the port.
   * @param {string[]} words
   */
  async #serve(...words) {
    const child = spawn(CLI, words, { env: this.#env, stdio: ["ignore", "pipe", "pipe"] });
    this.#children.push(child);
    process.once("exit", () => child.kill("SIGKILL"));
    let said = "";
    child.stderr.on("data", (bytes) => (said += bytes));
    const line = once(readline.createInterface(child.stdout), "line", { signal: AbortSignal.timeout(PATIENCE_MS) });
    const [address] = await Promise.race([line, once(child, "close").then(() => [])]);
    if (!address) throw new Error(`${words[0]} ended at once: ${said}`);
    return Number(new URL(address).port);
  }
}
