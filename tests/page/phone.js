// Chromium as a phone, with a network of its own that a test can spoil.

import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { Relay } from "./relay.js";
import { HOST, PATIENCE_MS } from "./site.js";

export function startBrowser() {
  const name = process.env.CHROMIUM ?? "chromium";
  const places = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.resolve(folder, name));
  const executablePath = places.find((place) => fs.existsSync(place));
  if (!executablePath) throw new Error(`${name} is not on PATH. Install it, or name a browser in CHROMIUM.`);
  const names = `--host-resolver-rules=MAP ${HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`;
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", "--no-proxy-server", names] });
}

/**
 * @param {import("playwright-core").Browser} browser
 * @param {import("./site.js").RunningSite} site
 */
export async function newPhone(browser, site) {
  const network = await Relay.to(site.port);
  const context = await browser.newContext({
    viewport: { width: 390, height: 844 },
    isMobile: true,
    hasTouch: true,
    reducedMotion: "reduce",
    timezoneId: "UTC",
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  /** @type {string[]} Exceptions, and breaches of the content security policy. */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (line) => /Content.Security.Policy|Trusted/.test(line.text()) && errors.push(line.text()));

  const phone = {
    page,
    network,
    errors,
    address: `http://${HOST}:${network.port}/`,

    /**
     * @param {string | RegExp} name
     * @param {{pressed?: boolean, disabled?: boolean}} state
     */
    button: (name, state = {}) => page.getByRole("button", { name, exact: true, ...state }),

    /** @param {string | RegExp} text */
    shows: (text) => page.getByText(text).first().waitFor(),

    /** @param {string} name */
    lights: (name) => phone.button(name, { pressed: true }).waitFor(),

    /** @param {(string | RegExp)[]} names */
    async tap(...names) {
      for (const name of names) await phone.button(name).tap();
    },

    /**
     * @param {string} code
     * @param {string} name
     */
    async scan(code, name) {
      await page.goto(`${phone.address}#code=${code}`);
      await page.getByLabel("Name of this device").fill(name);
      await phone.tap("Pair");
    },

    /**
     * @param {Device["role"]} role
     * @param {string} name
     */
    async pair(role, name) {
      await phone.scan(await site.pairingCode(role), name);
      await phone.shows(/^Connected$/);
    },

    async close() {
      await context.close();
      network.close();
    },
  };
  return phone;
}
