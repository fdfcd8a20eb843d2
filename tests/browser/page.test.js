// Loading, working offline, and files that come and go.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Window, folder, inRepository, launch, serve, until } from "./site.js";

const [browser, { address }] = [await launch(), await serve()];
after(() => browser.close());

test("the download is at most 8 MB, and its progress is shown", async () => {
  const own = readFileSync(join(folder, "index.html"), "utf8").match(/ductilab-\d+/)[0];
  const files = ["index.html", "offline.js", ...readdirSync(join(folder, own)).map((name) => join(own, name))];
  assert.ok(files.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0) <= 8e6);
  const slowLine = async (page) => {
    const conditions = { offline: false, latency: 0, downloadThroughput: 2e6, uploadThroughput: -1 };
    await (await page.context().newCDPSession(page)).send("Network.emulateNetworkConditions", conditions);
    page.shownHalf = page.waitForFunction(() => /Loading… [1-8]\d %/.test(document.body?.innerText));
  };
  const window = await Window.open(browser, address, { prepare: slowLine });
  await window.page.shownHalf;
  await window.screenshot("loading");
  await window.find("Run");
  await window.close();
});

test("without WebGL 2, it says so", async () => {
  const bare = await launch("--disable-webgl2");
  try {
    const window = await Window.open(bare, address);
    await window.page.getByText("Ductilab needs WebGL 2").waitFor();
    await window.screenshot("no_webgl");
  } finally {
    await bare.close();
  }
});

test("it solves once the server is gone", async () => {
  const server = await serve();
  const window = await Window.open(browser, server.address);
  await until("the copy", () => window.page.evaluate(() => navigator.serviceWorker.controller !== null));
  server.close();
  await window.page.reload();
  await window.drop(inRepository("tests/scenes/small.ron"));
  await window.find(/A small plate/);
  await window.page.keyboard.press("F5");
  await window.find(/\d+ steps in /);
  await window.close();
});

test("an edit to a scene that was picked with its mesh survives a reload", async () => {
  const window = await Window.open(browser, address);
  const [scene, mesh] = ["ron", "inp"].map((kind) => inRepository(`tests/meshes/foreign/inp_surface.${kind}`));
  await window.pick(scene);
  await window.find(/has not been given this file/);
  await window.pick(mesh, scene);
  await window.find("Run");
  await window.enter("Young's modulus E", "12345");
  await window.find(/\(edited\)/);
  await sleep(500);
  await window.page.reload();
  await window.click("Recover");
  await window.find(/\(edited\)/);
  await window.find("Run");
  assert.match(readFileSync(await window.download("File", "Save", "Save"), "utf8"), /young: 12345/);
  await window.close();
});

test("a CAD part is said to need the desktop", async () => {
  const window = await Window.open(browser, address);
  await window.drop(inRepository("tests/meshes/parts/flat.step"));
  await window.find(/only the desktop program/);
  await window.close();
});
