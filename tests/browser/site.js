// Serves the site from SITE as the plainest web server would, and drives it in headless Chromium by the widgets' names.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml" };
// Only keeps a broken build from hanging the tests.
const DEADLINE = Number(process.env.DEADLINE) || 240_000;

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const folder = process.env.SITE ?? inRepository("site");
export const scratch = mkdtempSync(join(tmpdir(), "ductilab-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

// Runs the desktop program, and gives what it printed.
export function desktop(...words) {
  const program = process.env.DUCTILAB ?? inRepository("target/release/ductilab");
  return execFileSync(program, words, { encoding: "utf8", stdio: "pipe", cwd: scratch }).trim();
}

// Under a folder, as on a course's site. `pages` are further ones, by their paths.
export async function serve(pages = {}) {
  const server = createServer(({ url }, response) => {
    const path = url.replace(/\/$/, "/index.html");
    try {
      const body = pages[path] ?? readFileSync(join(folder, path.replace("/course/", "")));
      response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve).unref());
  const close = () => server.close().closeAllConnections();
  return { address: `http://127.0.0.1:${server.address().port}/course/`, close };
}

export function launch(...flags) {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader", "--disable-quic", ...flags] });
}

export async function until(what, find) {
  for (const start = Date.now(); Date.now() - start < DEADLINE; await sleep(50)) {
    const found = await find();
    if (found) return found;
  }
  assert.fail(`it never happened: ${what}`);
}

export class Window {
  // Failures of scripts, and requests to other sites.
  faults = [];

  // In a fresh profile.
  static async open(browser, address, { prepare, ...options } = {}) {
    const profile = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
    const window = new Window();
    window.page = window.frame = await profile.newPage();
    window.page.on("pageerror", (error) => window.faults.push(error.message));
    window.page.on("dialog", (dialog) => dialog.accept());
    const isOwn = (url) => url.replace("blob:", "").startsWith(new URL(address).origin);
    profile.on("request", (request) => isOwn(request.url()) || window.faults.push(request.url()));
    await prepare?.(window.page);
    await window.page.goto(address);
    return window;
  }

  async close() {
    await this.page.context().close();
    assert.deepEqual(this.faults, []);
  }

  widgets() {
    return this.frame.evaluate(async () => {
      if (!document.querySelector("#cover")?.hidden) return [];
      const program = await import(new URL("ductilab.js", document.querySelector("script").src));
      return JSON.parse(program.widgets());
    });
  }

  // `name` is a pattern, or a whole text without the keys that a menu adds.
  async shows(name) {
    const fits = (widget) => widget.isEnabled && (name.test?.(widget.name) ?? widget.name.split(" Ctrl+")[0] === name);
    return (await this.widgets()).filter(fits).at(-1);
  }

  async find(name) {
    try {
      return await until(name, () => this.shows(name));
    } catch (error) {
      await this.screenshot("failure");
      throw error;
    }
  }

  // Measured from the widget's middle, once that has come to rest.
  async place(name, [right, down] = [0, 0]) {
    let [before, rect] = [null, (await this.find(name)).rect];
    while (String(before) !== String(rect)) {
      await this.settle();
      [before, rect] = [rect, (await this.find(name)).rect];
    }
    const corner = await this.frame.locator("canvas").boundingBox();
    return { x: corner.x + rect[0] + rect[2] / 2 + right, y: corner.y + rect[1] + rect[3] / 2 + down };
  }

  settle() {
    return this.frame.evaluate(async () => {
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    });
  }

  async click(...names) {
    for (const name of names) await this.clickAt(await this.place(name));
  }

  async clickAt({ x, y }) {
    await this.page.mouse.move(x, y);
    await this.settle();
    await this.page.mouse.click(x, y);
    await this.settle();
  }

  async enter(name, text) {
    await this.click(name);
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(text);
    await this.settle();
    await this.page.keyboard.press("Enter");
    await this.settle();
  }

  // Each finger goes from one offset from the widget's middle to another.
  async touch(name, ...fingers) {
    const [middle, screen] = [await this.place(name), await this.page.context().newCDPSession(this.page)];
    for (const [type, share] of [["Start", 0], ["Move", 0.3], ["Move", 0.6], ["Move", 1], ["End"]]) {
      const at = ([from, to], axis) => from[axis] + share * (to[axis] - from[axis]);
      const points = fingers.map((finger, id) => ({ id, x: middle.x + at(finger, 0), y: middle.y + at(finger, 1) }));
      await screen.send("Input.dispatchTouchEvent", {
        type: `touch${type}`,
        touchPoints: type === "End" ? [] : points,
      });
      await this.settle();
    }
  }

  async pick(...paths) {
    const chooser = this.page.waitForEvent("filechooser");
    await this.click("File", "Open…");
    await (await chooser).setFiles(paths);
  }

  async drop(...paths) {
    await this.find("File");
    const files = paths.map((path) => [path.split("/").at(-1), [...readFileSync(path)]]);
    await this.page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      files.forEach(([name, bytes]) => dataTransfer.items.add(new File([Uint8Array.from(bytes)], name)));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, files);
  }

  // Clicks these, and gives the path of the file that comes of it.
  async download(...names) {
    const coming = this.page.waitForEvent("download", { timeout: DEADLINE });
    await this.click(...names);
    await this.screenshot("last_download");
    const download = await coming;
    const path = join(mkdtempSync(join(scratch, "download-")), download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  async link() {
    await this.click("Share");
    const { value } = await this.find("The link");
    await this.click("Close");
    return value;
  }

  // The forces of the run on show.
  async forces() {
    const rows = readFileSync(await this.download("Export", "Plot as CSV…"), "utf8")
      .trim()
      .split("\n");
    return rows.slice(1).map((row) => Number(row.split(",").at(-1)));
  }

  // The red, green and blue of each pixel of a widget.
  async pixels(name) {
    const [x, y, width, height] = (await this.find(name)).rect;
    const png = await this.page.screenshot({ clip: { x, y, width, height } });
    const bytes = await this.page.evaluate(async (png) => {
      const picture = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (it) => it.charCodeAt(0))]));
      const canvas = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
      canvas.drawImage(picture, 0, 0);
      return canvas.getImageData(0, 0, picture.width, picture.height).data;
    }, png.toString("base64"));
    return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.subarray(4 * index, 4 * index + 3));
  }

  // Into the folder that SCREENSHOTS names, if it names one.
  async screenshot(name) {
    if (!process.env.SCREENSHOTS) return;
    mkdirSync(process.env.SCREENSHOTS, { recursive: true });
    await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  }
}
