// What comes next for a wall, Hold, and Back to the schedule.

import { ask } from "./dialogs.js";
import { button, icon, make, section, setIcon, setText } from "./dom.js";
import { clockTime } from "./words.js";

const HOUR_MS = 3_600_000;

/**
 * @param {() => number} now
 * @returns {Part<WallState>}
 */
export function nextLine(now) {
  const [sign, words] = [icon("clock"), make("span")];
  const node = make("p", "status next", sign, words);
  return {
    node,
    update({ site, wall, isLive }) {
      node.hidden = !site.has_schedule;
      const held = wall.held_until && `Held until ${clockTime(wall.held_until, now())}`;
      const next = wall.next && `Next: ${wall.next.text}`;
      setIcon(sign, held ? "pause" : "clock");
      setText(words, [held, next].filter(Boolean).join("\n") || `Next: ${isLive ? "nothing" : "not known"}`);
    },
  };
}

/**
 * When the clock next shows that time.
 * @param {string} clock Such as 22:30.
 * @param {number} now
 */
function nextTime(clock, now) {
  const [hours, minutes] = clock.split(":").map(Number);
  const date = new Date(now);
  if (date.setHours(hours, minutes, 0, 0) > now) return date.getTime();
  date.setDate(date.getDate() + 1);
  return date.setHours(hours, minutes, 0, 0);
}

/**
 * @param {() => number} now
 * @returns {Promise<number | null>}
 */
function askUntil(now) {
  return ask("Hold the schedule", "No event changes the wall until then.", (answer) => {
    const spans = [1, 2, 4].map((hours) =>
      button("key", () => answer(now() + hours * HOUR_MS), hours === 1 ? "1 hour" : `${hours} hours`),
    );
    const clock = Object.assign(make("input"), { type: "time", required: true, value: "23:00" });
    const field = make("label", "field", "Or until", clock);
    const form = make("form", "until", field, make("button", "key primary", "Hold"));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      answer(nextTime(clock.value, now()));
    });
    return [make("div", "row", ...spans), form];
  });
}

/**
 * @param {string} name The wall's.
 * @param {Actions} actions
 * @returns {Part<WallState>}
 */
export function schedule(name, { give, now }) {
  async function askToHold() {
    const until = await askUntil(now);
    if (until !== null) give(name, "hold", { until: new Date(until).toISOString() });
  }

  const hold = button("key", askToHold, icon("pause"), "Hold…");
  const resume = button("key", () => give(name, "resume"), icon("rotate-ccw"), "Back to the schedule");
  const node = section("Schedule", make("div", "schedule", hold, resume));
  return {
    node,
    update({ site, wall, mayOperate }) {
      node.hidden = !site.has_schedule;
      hold.disabled = resume.disabled = !mayOperate;
      resume.hidden = !wall.is_by_hand && !wall.held_until;
    },
  };
}
