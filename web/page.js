// What passes between the program and its page: files that come and go, the address, and keys.

import { keep } from "./files.js";

let arrivals = [];
let isGuarded = false;

const isEmbedded = () => location.hash.split("&").includes("embed");

export const address = () => location.href.split("#")[0];
export const takeArrivals = () => arrivals.splice(0);
export const guardLeaving = (guards) => (isGuarded = guards);

// The link leaves the address, where a reload would put it in the place of the user's edits.
export function takeLink() {
  const link = location.hash;
  if (!isEmbedded()) history.replaceState(null, "", address());
  return link;
}

// Of pairs of a path and a file. Gives what the user chose: the files, or their folder.
async function take(entries) {
  const isFolder = entries.some(([path]) => path.includes("/"));
  const isHomework = entries.length > 1 && entries.some(([path]) => /\.html?$/i.test(path));
  // A new folder each time, so that nothing is left in it from the time before.
  const folder = isFolder || isHomework ? `opened ${new Date().toISOString().slice(0, 23).replace(/[:.]/g, "-")}/` : "";
  for (const [path, file] of entries) keep(folder + path, new Uint8Array(await file.arrayBuffer()));
  const tops = [...new Set(entries.map(([path]) => folder + path.split("/")[0]))];
  return folder && tops.length > 1 ? [folder] : tops;
}

export function pick(isFolder) {
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    multiple: true,
    webkitdirectory: isFolder,
  });
  return new Promise((resolve) => {
    input.oncancel = () => resolve([]);
    input.onchange = () => resolve(take([...input.files].map((file) => [file.webkitRelativePath || file.name, file])));
    input.click();
  }).catch(cannotRead);
}

function cannotRead(error) {
  alert(`The browser cannot read that. Copy it to this device, and open it again.\n${error}`);
  return [];
}

async function filesUnder(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const [reader, found] = [entry.createReader(), []];
  for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length;) {
    for (const inner of batch) found.push(...(await filesUnder(inner)));
  }
  return found;
}

async function takeDrop({ items }) {
  const found = [...items]
    .filter((item) => item.kind === "file")
    .map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesUnder(entry) : [[file.name, file]];
    });
  return take((await Promise.all(found)).flat());
}

export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// `redraw` wakes the window.
export function attach(redraw) {
  const arrive = (paths) => {
    arrivals = paths;
    redraw();
  };
  const listen = (kind, listener) => addEventListener(kind, listener, { capture: true });
  listen("hashchange", ({ oldURL }) => {
    if (isEmbedded() || oldURL.includes("&embed")) location.reload();
    else if (location.hash.startsWith("#v=")) arrive([takeLink()]);
  });
  listen("dragover", (event) => event.preventDefault());
  listen("drop", (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (!isEmbedded()) takeDrop(event.dataTransfer).catch(cannotRead).then(arrive);
  });
  listen("beforeunload", (event) => isGuarded && event.preventDefault());
  // F5 is Run here, and must not reload the page.
  listen("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey ? /^[1-8ey]$/ : /^F[125-8]$/).test(event.key)) event.preventDefault();
  });
}
