// The files that the program reads and writes. Those that the user opened or saved, and the program's own, outlast the page.

const OWN = ".kept/";
const EXPORTS = ".exports/";
// Of the user's files, the newest are kept up to this many bytes.
const KEPT_BYTES = 64e6;

// The bytes of each path. A worker has blobs instead, which reach it without being copied.
let files = new Map();
const blobs = new WeakMap();
let database = null;
let lockedElsewhere = [];
const unlockers = new Map();

export const paths = () => [...files.keys()];
export const size = (path) => files.get(path)?.size ?? files.get(path)?.length;

export function read(path) {
  const file = files.get(path);
  return file instanceof Blob ? new Uint8Array(new FileReaderSync().readAsArrayBuffer(file)) : file;
}

export function write(path, borrowed) {
  if (path.startsWith(EXPORTS)) files.set(path, borrowed.slice());
  else keep(path, borrowed.slice());
  return database !== null || !path.startsWith(OWN);
}

export function keep(path, bytes) {
  files.set(path, bytes);
  change((store) =>
    bytes.length <= KEPT_BYTES / 4 ? store.put({ path, bytes, time: Date.now() }) : store.delete(path),
  );
}

export function remove(path) {
  files.delete(path);
  if (!path.startsWith(EXPORTS)) change((store) => store.delete(path));
}

// After a failure, the next write of the program's own files reports it.
function change(edit) {
  try {
    const transaction = database.transaction("files", "readwrite");
    transaction.onabort = () => (database = null);
    edit(transaction.objectStore("files"));
    transaction.commit();
  } catch {
    database = null;
  }
}

const resultOf = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
  );

export async function restore() {
  try {
    const opening = indexedDB.open("ductilab", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "path" });
    database = await resultOf(opening);
    const all = await resultOf(database.transaction("files").objectStore("files").getAll());
    let room = KEPT_BYTES;
    for (const { path, bytes } of all.sort((a, b) => b.time - a.time)) {
      if (path.startsWith(OWN) || (room -= bytes.length) >= 0) files.set(path, bytes);
      else remove(path);
    }
    lockedElsewhere = (await navigator.locks?.query())?.held.map((lock) => lock.name) ?? [];
  } catch {
    database = null;
  }
}

export function lock(name) {
  if (lockedElsewhere.includes(name)) return false;
  const released = new Promise((resolve) => unlockers.set(name, resolve));
  navigator.locks?.request(name, () => released).catch(() => {});
  return true;
}

export const unlock = (name) => unlockers.get(name)?.();

// The user's files, to send to a worker.
export function shared() {
  const blobOf = (file) =>
    file instanceof Blob ? file : (blobs.get(file) ?? blobs.set(file, new Blob([file])).get(file));
  return new Map(
    [...files]
      .filter(([path]) => !path.startsWith(OWN) && !path.startsWith(EXPORTS))
      .map(([path, file]) => [path, blobOf(file)]),
  );
}

export const adopt = (sent) => (files = sent);
