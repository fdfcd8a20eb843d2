// For `cargo bench -- browser`. Prints the seconds from Run to the beam's end, or until Pause or Stop has answered.

import { setTimeout as sleep } from "node:timers/promises";
import { Window, launch, serve } from "./site.js";

const ANSWERS = { Pause: /^Paused/, Stop: /Press Run to go on/ };
// Looking more often would take the solver's time, as no user does.
const MILLISECONDS_BETWEEN_LOOKS = 500;

const [browser, { address }, order] = [await launch(), await serve(), process.argv[2]];
const window = await Window.open(browser, address);
await window.click("Run");
let start = performance.now();
if (order) {
  await window.find(/Solving step [2-9]\d/);
  const { x, y } = await window.place(order);
  start = performance.now();
  await window.page.mouse.click(x, y);
  await window.find(ANSWERS[order]);
} else {
  while (!(await window.shows(/\d+ steps in /))) await sleep(MILLISECONDS_BETWEEN_LOOKS);
}
console.log((performance.now() - start) / 1000);
await browser.close();
