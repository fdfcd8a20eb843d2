// The canvas's WebGL context, and how long the device takes to draw a frame with it.

import { sleep } from "./device.js";

const POLLING_MILLISECONDS = 4;

let graphics;
let isTiming = false;
let milliseconds = 0;

// The program is later given this same context. Without multisampling, gaps at hanging nodes show as bright specks.
export const openGraphics = (canvas) => (graphics = canvas.getContext("webgl2", { antialias: true }));

export const drawingTime = () => milliseconds;

// Called as a frame begins.
export async function timeThisFrame() {
  if (isTiming) return;
  isTiming = true;
  // By the time that this goes on, the program has given all its commands.
  const start = await performance.now();
  const fence = graphics.fenceSync(graphics.SYNC_GPU_COMMANDS_COMPLETE, 0);
  graphics.flush();
  while (fence && graphics.getSyncParameter(fence, graphics.SYNC_STATUS) === graphics.UNSIGNALED) {
    await sleep(POLLING_MILLISECONDS);
  }
  graphics.deleteSync(fence);
  [isTiming, milliseconds] = [false, performance.now() - start];
}
