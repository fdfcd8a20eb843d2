// Links, homework, embedding and touch.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { deflateSync } from "node:zlib";
import { Window, desktop, inRepository, launch, scratch, serve, until } from "./site.js";

const pages = {};
const [browser, { address }] = [await launch(), await serve(pages)];
after(() => browser.close());

const TABLET = { viewport: { width: 1080, height: 810 }, hasTouch: true };
const lesson = inRepository("tests/lessons/version_3.lesson");
const savedScene = async (window) => readFileSync(await window.download("File", "Save as…", "Save"), "utf8");

test("a specimen that is drawn by touch opens from its link in a fresh profile, and on the desktop", async () => {
  const author = await Window.open(browser, address, TABLET);
  await author.click("File", "New drawing");
  await author.touch("Canvas", [
    [-100, 150],
    [100, -150],
  ]);
  await author.click("Circle");
  await author.touch("Canvas", [
    [0, 0],
    [40, 0],
  ]);
  await author.find("Radius");
  const drawn = await author.link();
  await author.touch(
    "Canvas",
    [
      [-40, 60],
      [-80, 80],
    ],
    [
      [40, 60],
      [80, 80],
    ],
  );
  await author.screenshot("drawn");
  assert.equal(await author.link(), drawn, "a pinch draws nothing");

  const reader = await Window.open(browser, drawn);
  const scene = await savedScene(reader);
  assert.match(scene, /Rectangle[^]*Circle/);
  assert.equal(scene, await savedScene(author));
  writeFileSync(join(scratch, "drawn.ron"), scene);
  assert.equal(desktop("share", drawn), desktop("share", "drawn.ron"));
  await Promise.all([author.close(), reader.close()]);
});

test("one finger orbits a solid, and two pan and zoom it", async () => {
  const window = await Window.open(browser, `${address}#v=1&scene=sandia_3d`, TABLET);
  const pane = "The specimen before its run";
  const body = async () => {
    const [pixels, width] = [await window.pixels(pane), Math.round((await window.find(pane)).rect[2])];
    const columns = pixels.flatMap(([red, , blue], index) => (blue - red > 10 ? [index % width] : []));
    return { area: columns.length, middle: columns.reduce((sum, column) => sum + column) / columns.length };
  };
  await window.place(pane);
  await until("the picture", async () => (await body().catch(() => null))?.area > 5000);
  const first = await body();
  await window.touch(
    pane,
    [
      [-100, 0],
      [-50, 0],
    ],
    [
      [100, 0],
      [50, 0],
    ],
  );
  const halved = await body();
  assert.ok(Math.abs(halved.area / first.area - 0.25) < 0.1, `${halved.area} of ${first.area}`);
  await window.touch(
    pane,
    [
      [-50, 0],
      [30, 0],
    ],
    [
      [50, 0],
      [130, 0],
    ],
  );
  const panned = await body();
  assert.ok(Math.abs(panned.middle - halved.middle - 80) < 15, `${panned.middle} after ${halved.middle}`);
  await window.touch(pane, [
    [0, 0],
    [-120, 0],
  ]);
  assert.ok(Math.abs((await body()).area / panned.area - 1) > 0.1);
  await window.close();
});

test("homework from a link survives a reload, is handed in, and is marked", async () => {
  const window = await Window.open(browser, desktop("share", lesson, "--site", address));
  await window.click("It halves it.", "Do it for me", "Next step");
  await window.enter("Your answer", "1240");
  await sleep(1500);
  await window.page.reload();
  await window.find("Step 2 of 3");
  await window.click("Next step");
  await window.enter("Your answer", "It is softer.");
  await window.click("Do it for me");
  await window.enter("Your name", "Student A");
  await window.find("Hand in…");
  await window.screenshot("homework");
  const homework = await window.download("Hand in…");
  assert.match(readFileSync(homework, "utf8"), /data:image\/png[^]*data:image\/svg/);
  assert.match(desktop("mark", dirname(homework), "--lesson", lesson), /^Student A,.*\b2\b.*1240/m);
  await window.close();
});

test("a page embeds one lesson or one scene, without menus", async () => {
  for (const [file, sign] of [
    [lesson, "It halves it."],
    ["holed_plate", "Choose sliders…"],
  ]) {
    pages["/notes.html"] = `<h1>Notes</h1>${desktop("share", file, "--site", address, "--embed")}`;
    const window = await Window.open(browser, new URL("/notes.html", address).href, {
      viewport: { width: 900, height: 768 },
    });
    window.frame = window.page.frames()[1];
    await window.click(sign);
    await window.screenshot(`embedded_${sign.split(" ")[0]}`);
    for (const name of ["File", "Share", "Leave", "Leave the lesson"]) assert.ok(!(await window.shows(name)), name);
    await window.close();
  }
});

test("a stranger's link reads no file, and its text stays text", async () => {
  const link = (kind, text) => `${address}#v=1&${kind}=z.${deflateSync(text).toString("base64url")}`;
  const markup = "<img src=x onerror=alert(1)> ![a](picture.png)";
  const requests = [];
  const window = await Window.open(
    browser,
    link("lesson", readFileSync(lesson, "utf8").replace("The plate is", markup)),
    {
      prepare: (page) => page.on("request", (request) => requests.push(request.url())),
    },
  );
  await window.find(/<img src=x onerror=alert\(1\)>/);
  assert.ok(!requests.some((url) => /\/x$|picture/.test(url)));
  await window.page.goto(link("scene", readFileSync(inRepository("tests/meshes/foreign/inp_surface.ron"))));
  await window.find(/no link may read a file/);
  await window.close();
});
