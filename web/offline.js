// The service worker, which keeps a copy of the site. `scripts/web` fills in the names, and each build has its own folder.

const FOLDER = "@FOLDER@";
const FILES = "@FILES@".split(" ").map((name) => `${FOLDER}/${name}`);
const CACHE = `${registration.scope} ${FOLDER}`;
// On a network that is there but does not answer, the copy is used after this many milliseconds.
const PATIENCE = 4000;

addEventListener("install", (event) => {
  const page = new Request("./", { cache: "no-cache" });
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll([page, ...FILES]))
      .then(skipWaiting),
  );
});

// The build before this one stays, since a page that is still open starts its workers from it.
addEventListener("activate", (event) => {
  const forget = (names) =>
    names.filter((name) => name.startsWith(`${registration.scope} `) && name !== CACHE).slice(0, -1);
  event.waitUntil(
    caches.keys().then((names) => Promise.all([clients.claim(), ...forget(names).map((name) => caches.delete(name))])),
  );
});

async function newestPage(request) {
  const fresh = fetch(request).then(
    (response) => (response.status < 500 ? response : null),
    () => null,
  );
  const answer = await Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE))]);
  return answer ?? (await caches.match("./", { cacheName: CACHE })) ?? fetch(request);
}

addEventListener("fetch", (event) => {
  const { request } = event;
  if ([registration.scope, `${registration.scope}index.html`].includes(request.url.split(/[?#]/)[0])) {
    event.respondWith(newestPage(request));
  } else {
    event.respondWith(caches.match(request).then((kept) => kept ?? fetch(request)));
  }
});
