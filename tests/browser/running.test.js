// Runs, in their workers.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Window, desktop, inRepository, launch, scratch, serve, until } from "./site.js";

const [browser, { address }] = [await launch(), await serve()];
after(() => browser.close());

const ENDED = /\d+ steps in /;
const small = inRepository("tests/scenes/small.ron");
// The upper half of the colour map of damage.
const isDamaged = ([red, , blue]) => red > 180 && blue < 100;

async function openLink(scene) {
  return Window.open(browser, desktop("share", scene, "--site", address));
}

function peakOnTheDesktop(scene) {
  const out = join(scratch, scene.split("/").at(-1) + "-results");
  desktop("run", scene, "--out", out, "--set", "solver.estimate_error=false");
  const rows = readFileSync(join(out, "history.csv"), "utf8").trim().split("\n").slice(1);
  return Math.max(...rows.map((row) => Number(row.split(",")[3])));
}

test("the beam runs to its crack, with the desktop's peak, through a pause and a stop", async () => {
  const window = await Window.open(browser, address);
  await window.click("Run");
  await window.find(/Solving step [1-9]\d/);
  await window.click("Pause");
  const paused = (await window.find(/^Paused/)).name;
  await sleep(1500);
  assert.ok(await window.shows(paused));
  await window.click("Run");
  await window.find(/Solving step \d+: /);
  await window.click("Stop");
  await window.find(/Press Run to go on/);
  await window.click("Run");
  await window.find(ENDED);
  await window.screenshot("beam");
  const [forces, peak] = [await window.forces(), peakOnTheDesktop("beam")];
  assert.ok(Math.abs(Math.max(...forces) / peak - 1) < 1e-3, `${Math.max(...forces)} against ${peak}`);
  assert.ok(forces.at(-1) < 0.5 * peak);
  assert.ok((await window.pixels(/^Damage contours/)).filter(isDamaged).length > 100);
  await window.close();
});

test("a solid shows its contours, and its exports open on the desktop", async () => {
  const scene = join(scratch, "solid.ron");
  const text = readFileSync(small, "utf8")
    .replace("by: 0.4", "by: 1.2")
    .replace(
      "conditions: [",
      `
    analysis: Solid, solid: Extrude(thickness: 1.0, layers: 2, symmetric: true), adapt: false, conditions: [`,
    );
  writeFileSync(scene, text);
  const window = await openLink(scene);
  await window.click("Run");
  await window.find(ENDED);
  await window.find("Crack inside");
  await window.settle();
  await window.screenshot("solid");
  const colours = new Set(
    (await window.pixels(/^Damage contours/)).filter((it) => Math.max(...it) - Math.min(...it) > 60).map(String),
  );
  assert.ok(colours.size > 100, `${colours.size} colours`);
  assert.match(desktop("check", await window.download("File", "Save the run…")), /hexahedra/);
  assert.equal(
    readFileSync(await window.download("Export", "Picture as PNG…", "Save…")).toString("latin1", 1, 4),
    "PNG",
  );
  const series = readFileSync(await window.download("Export", "Fields as a VTU series…"), "latin1");
  ["PK", "history.csv", "step,time,displacement", "</Collection>", "fields_0001.vtu"].forEach((part) =>
    assert.ok(series.includes(part), part),
  );
  await window.close();
});

test("a sweep takes several workers, and its runs can be compared", async () => {
  const twoCores = (page) =>
    page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 }));
  const window = await Window.open(browser, desktop("share", small, "--site", address), { prepare: twoCores });
  await window.click("Sweep", "Start the sweep");
  await window.find("Stop the sweep");
  await until("the sweep's end", async () => !(await window.shows("Stop the sweep")));
  await window.screenshot("sweep");
  assert.ok(window.page.workers().length >= 2);
  const rows = readFileSync(await window.download("Export", "Breaks as CSV…"), "utf8")
    .trim()
    .split("\n")
    .slice(1);
  // The second case has a larger β, which leaves its crack tougher.
  const breaks = rows.map((row) => Number(row.split(",").at(-1)));
  assert.ok(breaks[0] < breaks[1], String(breaks));
  await window.close();
});

test("a study that is dropped with its curve is fitted", async () => {
  const [study, curve] = ["bar.study", "bar.csv"].map((name) => join(scratch, name));
  writeFileSync(curve, "Extension (mm),Force (kN)\n0,0\n0.02,6\n0.3,7\n");
  writeFileSync(
    study,
    `Study(version: 2, title: "Bar steel",
    parameters: (young: Hold(200000), length: Hold(0.4), hardening: Linear(yield_stress: 400, modulus: 900)),
    tests: [(name: "bar", role: Fracture, specimen: NotchedRound(diameter: 6, gauge: 8, neck: 4, radius: 3), curves: [(file: "bar.csv")])])`,
  );
  const window = await Window.open(browser, address);
  await window.drop(curve, study);
  await window.find(/^Ready\./);
  await window.click("Fit and predict");
  await window.find(/The fit is done/);
  await window.screenshot("calibration");
  assert.ok(await window.shows(/^0\.(3|30\d|29\d) mm/));
  await window.close();
});

test("a run that would not fit is refused", async () => {
  const tiny = (page) =>
    page.route("**/device.js", async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: (await response.text()).replace("navigator.deviceMemory", "0.05") });
    });
  const window = await Window.open(browser, `${address}#v=1&scene=sandia_3d`, {
    prepare: tiny,
    serviceWorkers: "block",
  });
  await window.find(/may use only 25 MB/);
  assert.ok(!(await window.shows("Run")));
  await window.close();
});

test("a run whose memory runs out keeps its steps, and the page lives on", async () => {
  // In pages of 64 KiB: enough for this beam's first mesh, and not for its last.
  const cramped = await launch("--js-flags=--wasm-max-mem-pages=1200");
  try {
    const window = await Window.open(cramped, `${address}#v=1&scene=beam_eppd_fine`);
    await window.click("Run");
    await window.find(/memory ran out/);
    await window.screenshot("out_of_memory");
    assert.ok((await window.forces()).length > 3);
    await window.close();
  } finally {
    await cramped.close();
  }
});
