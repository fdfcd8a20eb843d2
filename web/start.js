// Loads the program with a progress bar, and says plainly why if it cannot run.

import init, { start } from "./ductilab.js";
import { restore } from "./files.js";
import { openGraphics } from "./graphics.js";
import { attach, takeLink } from "./page.js";
import { useProgram } from "./workers.js";

const [canvas, cover, bar, status] = ["canvas", "#cover", "progress", "#cover p"].map((it) =>
  document.querySelector(it),
);

// A module whose one function has a local variable of the type v128.
const USES_SIMD = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11);

function tell(message) {
  [cover.hidden, bar.hidden, status.textContent] = [false, true, message];
}

function checkTheBrowser() {
  if (!openGraphics(canvas)) {
    throw "Ductilab needs WebGL 2, which this browser lacks or has switched off. Switch on its hardware acceleration, or use another browser.";
  }
  if (!globalThis.WebAssembly?.validate(USES_SIMD) || !globalThis.DecompressionStream) {
    throw "This browser is too old for Ductilab. It needs Chrome or Edge 113, Firefox 114, Safari 16.4, or newer.";
  }
}

// The file is compressed already, since a plain web server would send it as it is.
async function download() {
  const failure = "The program could not be loaded. Check the connection, and reload the page.";
  const response = await fetch(new URL("ductilab.wasm.gz", import.meta.url)).catch(() => Promise.reject(failure));
  if (!response.ok) throw failure;
  const count = new TransformStream({
    transform(chunk, next) {
      bar.value += chunk.length;
      status.textContent = `Loading… ${Math.round(100 * bar.position)} %`;
      next.enqueue(chunk);
    },
  });
  const file = await new Response(response.body.pipeThrough(count)).blob().catch(() => Promise.reject(failure));
  // Some servers have the browser unpack it.
  const isPacked = new Uint8Array(await file.slice(0, 1).arrayBuffer())[0] !== 0;
  return new Response(isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file).arrayBuffer();
}

try {
  checkTheBrowser();
  const program = await WebAssembly.compile(await download());
  status.textContent = "Starting…";
  useProgram(program);
  await Promise.all([init({ module_or_path: program }), restore()]);
  attach(await start(canvas, takeLink()));
  cover.hidden = true;
  canvas.focus({ preventScroll: true });
  navigator.serviceWorker?.register("offline.js").catch((error) => console.warn("It will not work offline:", error));
} catch (error) {
  tell(typeof error === "string" ? error : `Ductilab could not start.\n${error}`);
}

const AFTER_A_FAILURE = "Reload the page, which offers your unsaved scene back.";
canvas.addEventListener("webglcontextlost", () => tell(`The browser took the graphics away. ${AFTER_A_FAILURE}`));
for (const kind of ["error", "unhandledrejection"]) {
  addEventListener(kind, ({ error, reason }) => {
    if ((error ?? reason) instanceof WebAssembly.RuntimeError) {
      tell(`Ductilab has failed, through a bug or a lack of memory. ${AFTER_A_FAILURE}`);
    }
  });
}
