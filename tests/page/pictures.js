// Puts a picture of each view, dark and light, in the folder that is named.

import path from "node:path";
import { newPhone, startBrowser } from "./phone.js";
import { RunningSite } from "./site.js";

const site = new RunningSite();
const browser = await startBrowser();
try {
  await site.start();
  const phone = await newPhone(browser, site);
  /** @param {string} view */
  const keep = async (view) => {
    for (const colorScheme of /** @type {const} */ (["dark", "light"])) {
      await phone.page.emulateMedia({ colorScheme });
      await phone.page.screenshot({ path: path.join(process.argv[2], `${view}-${colorScheme}.png`) });
    }
  };
  await phone.pair("operate", "Phone");
  await phone.lights("Recall Morning");
  await phone.page.locator('.wall:first-child .status[data-state="ok"]').waitFor();
  await keep("overview");
  await phone.tap(/^Lobby/);
  await keep("wall");
  await phone.tap(/^Display 2/);
  await keep("remote");
  await phone.close();
} finally {
  await browser.close();
  await site.stop();
}
