// For `cargo bench -- browser`. Prints the seconds from Run to the beam's end.

import { Window, launch, serve } from "./site.js";

const [browser, { address }] = [await launch(), await serve()];
const window = await Window.open(browser, address);
await window.click("Run");
const start = performance.now();
await window.find(/\d+ steps in /);
console.log((performance.now() - start) / 1000);
await browser.close();
