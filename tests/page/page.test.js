// The page in Chromium at a phone's size, against the real program and simulated displays.

import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { newPhone, startBrowser } from "./phone.js";
import { listen } from "./relay.js";
import { HOST, PATIENCE_MS, RunningSite } from "./site.js";

/** @typedef {Awaited<ReturnType<typeof newPhone>>} Phone */

const KEYS = /^F4 88 .. FD/;
const WRITES = /^F. 88/;
const [MENU, DOWN, RIGHT, INFO, EXIT] = ["43", "4B", "53", "06", "50"].map((code) => `F4 88 02 FD ${code}`);

const site = new RunningSite();
/** One wall, whose cable is pulled at the start, since an incident takes half a minute to open. */
const unplugged = new RunningSite();
/** @type {import("playwright-core").Browser} */
let browser;

before(async () => {
  browser = await startBrowser();
  await Promise.all([site.start(), unplugged.start({ wall: null })]);
  unplugged.cables[0].cut();
});

after(async () => {
  await browser?.close();
  await Promise.all([site.stop(), unplugged.stop()]);
});

/**
 * Repeats a check until it holds.
 * @param {() => unknown} check
 */
async function soon(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(50);
  }
}

/**
 * A test with a phone of its own, which must end with no error in the page.
 * @param {string} title
 * @param {(phone: Phone) => Promise<void>} body
 */
function phoneTest(title, body, place = site) {
  test(title, { timeout: 4 * PATIENCE_MS }, async (context) => {
    const phone = await newPhone(browser, place);
    try {
      await body(phone);
      assert.deepEqual(phone.errors, []);
    } catch (error) {
      context.diagnostic(await phone.page.locator("body").ariaSnapshot());
      throw error;
    } finally {
      await phone.close();
    }
  });
}

/**
 * Pairs, and opens the Lobby in a known state with nothing under way.
 * @param {Phone} phone
 */
async function openLobby(phone, name = "Phone") {
  await phone.pair("operate", name);
  await phone.tap(/^Lobby/);
  await soon(() => site.recall("Morning"));
  await phone.lights("Recall Morning");
  await phone.page.locator('.summary .status[data-state="ok"]').waitFor();
}

/**
 * Sends an order as the page would, but past its disabled buttons. Returns the status.
 * @param {Phone} phone
 * @param {string | null} token
 */
function switchOffByScript(phone, token) {
  return phone.page.evaluate(async (token) => {
    const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
    return (await fetch("api/v1/walls/Lobby/power", { method: "POST", headers, body: '{"on": false}' })).status;
  }, token);
}

/** @param {Phone} phone */
function tokenOf(phone) {
  return phone.page.evaluate(() => localStorage.getItem("wallwright-token"));
}

/** @param {Phone} phone */
async function assertShowsNoState(phone) {
  assert.equal(await phone.page.locator('.key[aria-pressed="true"], .scene[aria-pressed="true"]').count(), 0);
  assert.equal(await phone.page.locator('main [data-state="ok"], main [data-power="on"]').count(), 0);
  assert.equal(await phone.page.locator("main :is(.key, .scene, .keypad button, input):enabled").count(), 0);
  assert.doesNotMatch(await phone.page.locator("main").innerText(), /\d%|Live|\d:\d\d/);
}

test("the whole page is under 200 KB", () => {
  const folder = new URL("../../assets/page/", import.meta.url);
  const sizes = fs.readdirSync(folder).map((name) => fs.statSync(new URL(name, folder)).size);
  assert.ok(sizes.reduce((sum, size) => sum + size) < 200_000);
});

phoneTest("a code pairs one phone, once, and leaves the address", async (phone) => {
  /** @type {string[]} */
  const strays = [];
  phone.page.on("response", (it) => {
    if (it.status() >= 400 || !it.url().startsWith(phone.address)) strays.push(it.url());
  });
  const code = await site.pairingCode("operate");
  await phone.scan(code, "Workshop phone");
  await phone.button(/^Shop sign/).waitFor();
  assert.equal(phone.page.url(), phone.address);
  assert.equal(await phone.page.evaluate(() => isSecureContext), false);
  assert.match(await site.command("access", site.file, "list"), /Workshop phone/);
  await phone.page.reload();
  await phone.button(/^Lobby/).waitFor();
  assert.deepEqual(strays, []);

  const second = await newPhone(browser, site);
  try {
    await second.scan(code, "Latecomer");
    await second.shows("This code is wrong, used or expired.");
    assert.equal(await tokenOf(second), null);
    assert.doesNotMatch(await site.command("access", site.file, "list"), /Latecomer/);
    // An app on an iPhone's Home Screen cannot scan, so a code can be typed.
    await second.page.getByLabel("Code").fill((await site.pairingCode("view")).toLowerCase());
    await second.tap("Pair");
    await second.button(/^Lobby/).waitFor();
  } finally {
    await second.close();
  }
});

phoneTest("a scene, an input and a level reach the displays, and the live one is lit", async (phone) => {
  await openLobby(phone);
  const writes = site.framesFromNow(WRITES);
  await phone.tap("Recall Presentation");
  await phone.button("Recall Presentation", { pressed: true }).getByText("Live").waitFor();
  await phone.lights("DisplayPort");
  await phone.shows("80%");
  await phone.tap("Wall level down", "Wall level down", "HDMI");
  await phone.lights("HDMI");
  await phone.page.locator('[data-value="reported"]', { hasText: "70%" }).waitFor();
  // DisplayPort and then HDMI; dimming 80 and then 70.
  for (const write of ["01 01", "01 02", "3B 50", "3B 46"]) {
    assert.ok(writes().some((frame) => frame.endsWith(`FE ${write}`)), write);
  }

  await phone.tap("All walls", /^Shop sign/);
  await phone.page.getByRole("slider", { name: "Volume" }).fill("23");
  await soon(() => assert.match(site.cables[1].sent.toString(), /001VOLW0230/));
});

phoneTest("switching off asks first, by the button or by a scene", async (phone) => {
  await openLobby(phone);
  const writes = site.framesFromNow(WRITES);
  await phone.tap("Off", "Cancel", "Recall Closed");
  await phone.shows("The scene Closed puts every display in standby.");
  await phone.tap("Cancel", "Remote", "Info key");
  await soon(() => assert.match(writes().join(), /^(F4 88 .. FD 06,?)+$/));
  await phone.tap("Controls", "Off", "Switch off");
  await phone.lights("Off");
  await phone.tap("On");
  await phone.lights("On");
});

phoneTest("a slider in the hand stays there, and does not flood the server", async (phone) => {
  await openLobby(phone);
  const slider = phone.page.getByRole("slider", { name: "Wall level" });
  const box = await slider.boundingBox();
  assert.ok(box);
  const screen = await phone.page.context().newCDPSession(phone.page);
  const at = (/** @type {number} */ percent) => [{ x: box.x + 14 + ((box.width - 28) * percent) / 100, y: box.y + 24 }];
  const started = Date.now();
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(100) });
  for (let percent = 99; percent >= 60; percent--) {
    await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(percent) });
  }
  await soon(() => assert.match(phone.network.sent.toString(), /"level":60/));
  const orders = phone.network.sent.toString().match(/"level":/g) ?? [];
  assert.ok(orders.length <= 1 + (Date.now() - started) / 250, `${orders.length} orders`);

  await site.recall("Evening");
  await phone.lights("Recall Evening");
  assert.equal(await slider.inputValue(), "60");
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await soon(async () => assert.equal(await slider.inputValue(), "40"));
});

phoneTest("the remote walks the menu of the display that was tapped", async (phone) => {
  await openLobby(phone);
  const keys = site.framesFromNow(KEYS);
  await phone.tap(/^Display 2 · Top centre/, "Menu key", "Down key", "Right key", "Right key", "Exit key");
  await soon(() => assert.deepEqual(keys(), [MENU, DOWN, RIGHT, RIGHT, EXIT]));

  // Faster than the answers come back.
  const burst = site.framesFromNow(KEYS);
  await phone.page.evaluate(() => {
    for (const key of ["Menu", "Down", "Info", "Down", "Exit"]) {
      /** @type {HTMLElement} */ (document.querySelector(`[aria-label="${key} key"]`)).click();
    }
  });
  await soon(() => assert.deepEqual(burst(), [MENU, DOWN, INFO, DOWN, EXIT]));

  const held = site.framesFromNow(KEYS);
  await phone.button("Down key").hover();
  await phone.page.mouse.down();
  await soon(() => assert.ok(held().length >= 3));
  await phone.page.mouse.up();
  await phone.tap("Exit key");
  await sleep(600);
  await soon(() => assert.equal(held().at(-1), EXIT));

  const blinks = site.framesFromNow(/^F5 88 .. FE 3B/);
  await phone.tap(/^Display 5/, "Identify");
  await soon(() => assert.match(blinks().join(), /^(F5 88 05 FE 3B ..,?){2,}$/));

  // Contrast is the second row of the menu, and starts at 50.
  assert.deepEqual(await site.read("1-3", "contrast"), [50, 52, 50]);
});

phoneTest("Hold and Back to the schedule", async (phone) => {
  await openLobby(phone);
  await phone.shows(new RegExp(`Next: Morning.*${site.eventTime}`));
  await phone.tap("Recall Evening", "Hold…", "2 hours");
  await phone.shows("Held until");
  await phone.lights("Recall Evening");
  await phone.tap("Back to the schedule");
  await phone.lights("Recall Morning");
  await phone.page.getByText("Held until").waitFor({ state: "hidden" });
});

phoneTest("a viewer, a revoked phone and a page from another origin get nothing done", async (phone) => {
  await openLobby(phone, "Lost phone");
  const token = await tokenOf(phone);
  const writes = site.framesFromNow(WRITES);

  const viewer = await newPhone(browser, site);
  const stranger = http.createServer((_, response) => response.end("<!doctype html><title>Elsewhere</title>"));
  try {
    await viewer.pair("view", "Front desk");
    await viewer.shows("This device may look, but not change anything.");
    await viewer.tap(/^Lobby/);
    await viewer.lights("Recall Morning");
    assert.equal(await viewer.page.locator("main :is(.key, .scene, input):enabled").count(), 0);
    assert.equal(await switchOffByScript(viewer, await tokenOf(viewer)), 403);

    // Even with a good token.
    await viewer.page.goto(`http://${HOST}:${await listen(stranger)}/`);
    const before = viewer.network.received.length;
    const route = `${viewer.address}api/v1/walls/Lobby/power`;
    const outcomes = await viewer.page.evaluate(
      async ([route, token]) => {
        const order = { method: "POST", body: '{"on": false}' };
        const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
        const tries = [fetch(route, { ...order, headers }), fetch(route, { ...order, mode: "no-cors" })];
        return (await Promise.allSettled(tries)).map((it) => it.status);
      },
      [route, `${token}`],
    );
    assert.equal(outcomes[0], "rejected");
    const answers = viewer.network.received.subarray(before).toString();
    assert.deepEqual(answers.match(/HTTP\/1.1 \d+/g), ["HTTP/1.1 403", "HTTP/1.1 403"]);

    await site.command("access", site.file, "revoke", "Lost phone");
    await phone.shows("This device is no longer paired");
    assert.equal(await tokenOf(phone), null);
    assert.equal(await switchOffByScript(phone, token), 401);
  } finally {
    await viewer.close();
    stranger.close();
  }

  // Any order that had been taken would reach the displays before this key.
  await phone.pair("operate", "New phone");
  await phone.tap(/^Lobby/, /^Display 2/, "Exit key");
  await soon(() => assert.deepEqual(writes(), [EXIT]));
});

phoneTest("a lost connection shows no state, and its return shows the new one", async (phone) => {
  await openLobby(phone);
  phone.network.cut();
  await phone.shows("Wallwright does not answer.");
  await assertShowsNoState(phone);
  await site.recall("Evening");
  phone.network.mend();
  await phone.lights("Recall Evening");
});

phoneTest("a key that the network held up is never sent late", async (phone) => {
  await openLobby(phone);
  await phone.tap(/^Display 2/);
  const keys = site.framesFromNow(KEYS);
  phone.network.stall();
  await phone.tap("Menu key", "Down key");
  await phone.shows("It will not be sent again.");
  await phone.shows("Wallwright does not answer.");
  await assertShowsNoState(phone);
  phone.network.mend();
  await soon(() => assert.match(phone.network.received.toString(), /HTTP\/1.1 409/));
  await phone.tap("Exit key");
  await soon(() => assert.deepEqual(keys(), [EXIT]));
});

phoneTest("a key that the browser repeats by itself is sent once", async (phone) => {
  await openLobby(phone);
  await phone.tap(/^Display 2/);
  const keys = site.framesFromNow(KEYS);
  phone.network.loseAnswerTo = /^POST .*\/key/;
  await phone.tap("Info key");
  await soon(() => assert.equal(phone.network.sent.toString().match(/"key":"info"/g)?.length, 2));
  await phone.tap("Exit key");
  await soon(() => assert.deepEqual(keys(), [INFO, EXIT]));
});

phoneTest("a phone wakes to no state until it has heard the present one", async (phone) => {
  await openLobby(phone);
  // A browser with no window is never hidden.
  const setHidden = (/** @type {boolean} */ value) =>
    phone.page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, value);
  await phone.tap("Off");
  await setHidden(true);
  await assertShowsNoState(phone);
  await phone.page.getByRole("dialog").waitFor({ state: "hidden" });
  await site.recall("Evening");
  phone.network.stall();
  await setHidden(false);
  await assertShowsNoState(phone);
  phone.network.mend();
  await phone.lights("Recall Evening");
});

phoneTest("every control has a name and room for a thumb, on a small phone and on its side", async (phone) => {
  await phone.pair("operate", "Phone");
  for (const [width, height] of [[390, 844], [320, 568], [844, 390]]) {
    await phone.page.setViewportSize({ width, height });
    for (const step of [/^Lobby/, "Hold…", "Cancel", /^Display 2/, "All walls"]) {
      await phone.tap(step);
      const misfits = await phone.page.locator(":is(button, input, select):visible").evaluateAll((controls) =>
        controls.flatMap((control) => {
          const box = control.getBoundingClientRect();
          const name = control.ariaLabel ?? (control.closest("label") ?? control).textContent;
          const fits = Math.min(box.width, box.height) >= 44;
          return name && fits ? [] : [control.outerHTML];
        }),
      );
      assert.deepEqual(misfits, [], `after ${step} at ${width} x ${height}`);
      assert.equal(await phone.page.locator("main").evaluate((main) => main.scrollWidth), width);
    }
  }
});

phoneTest("hostile names stay text, and still work", async (phone) => {
  const markup = '<img src=x onerror="alert(1)">';
  const wall = `../${markup} 100% #?&=+`;
  await phone.pair("operate", markup);
  site.save({ site: `</title>${markup}`, display: `Top ${markup}`, scene: `Scene ${markup}`, wall });
  await phone.shows(`</title>${markup}`);
  await phone.page.getByText(wall).tap();
  await phone.page.getByRole("slider", { name: "Volume" }).fill("31");
  await soon(() => assert.match(site.cables[1].sent.toString(), /001VOLW0310/));
  await phone.tap("All walls", /^Lobby/, `Recall Scene ${markup}`);
  await phone.lights(`Recall Scene ${markup}`);
  assert.equal(await phone.page.locator("img").count(), 0);
  await phone.tap(/^Display 2 · Top <img/);
  assert.equal(await phone.page.locator("img").count(), 0);
});

phoneTest(
  "one wall has no overview, and a pulled cable is an incident",
  async (phone) => {
    await phone.pair("view", "Phone");
    await phone.page.getByRole("list", { name: "Incidents" }).getByText(/^Since/).waitFor();
    await phone.page.locator('.summary .status[data-state="fault"]').waitFor();
    assert.equal(await phone.page.getByText("Live", { exact: true }).filter({ visible: true }).count(), 0);
    assert.equal(await phone.button("All walls").count(), 0);
  },
  unplugged,
);
