// A pool of workers, and both ends of the talk with one. A reply is an array of bytes, or a word that ends the job.

import { nextTask } from "./device.js";
import { adopt, shared } from "./files.js";

// In milliseconds: how long a worker has to obey a stop, and how long an idle one keeps its memory.
const GRACE = 400;
const IDLE_LIFE = 120_000;
// Replies that have piled up are handed over for this long, and then the page gets a turn.
const SLICE = 20;

let program;
const idle = [];
// The jobs that have been told to stop, and whose workers may soon be free.
const stopping = new Set();

export const useProgram = (compiled) => (program = compiled);

async function hire(topic) {
  await [...stopping].find((job) => job.topic === topic)?.ended;
  const own = idle.findLastIndex((worker) => worker.topic === topic);
  const worker = idle.splice(own, 1)[0] ?? new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  clearTimeout(worker.retirement);
  worker.topic = topic || worker.topic;
  return worker;
}

function release(worker) {
  idle.push(worker);
  worker.retirement = setTimeout(() => idle.splice(idle.indexOf(worker), 1)[0].terminate(), IDLE_LIFE);
}

export class Job {
  #replies = [];
  #wake = () => {};
  #turnEnds = 0;
  #orders = { isHeld: false, isStopped: false };
  #worker;
  #end;
  #hasEnded = false;

  constructor(topic, request) {
    this.topic = topic;
    this.ended = new Promise((resolve) => (this.#end = resolve));
    this.#begin(request).catch(() => this.#finish("refused", false));
  }

  async #begin(request) {
    const worker = await hire(this.topic);
    if (this.#hasEnded) return release(worker);
    this.#worker = worker;
    worker.onmessage = ({ data }) => (Array.isArray(data) ? this.#add(data) : this.#finish(data, data === "done"));
    worker.onerror = (event) => {
      event.preventDefault();
      this.#finish("refused", false);
    };
    worker.postMessage({ ...this.#orders, program, files: shared(), request });
  }

  #add(reply) {
    this.#replies.push(reply);
    this.#wake();
  }

  #finish(word, isReusable) {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    if (this.#worker) this.#worker.onmessage = null;
    if (isReusable) release(this.#worker);
    else this.#worker?.terminate();
    stopping.delete(this);
    this.#end();
    this.#add(word);
  }

  #order(change) {
    Object.assign(this.#orders, change);
    if (!this.#hasEnded) this.#worker?.postMessage(this.#orders);
  }

  async arrival() {
    if (this.#replies.length === 0) await new Promise((resolve) => (this.#wake = resolve));
    else if (performance.now() < this.#turnEnds) return;
    else await nextTask();
    this.#turnEnds = performance.now() + SLICE;
  }

  take() {
    return this.#replies.shift();
  }

  hold(isHeld) {
    this.#order({ isHeld });
  }

  stop() {
    if (this.#hasEnded || this.#orders.isStopped) return;
    this.#order({ isStopped: true });
    stopping.add(this);
    setTimeout(() => this.#finish("done", false), GRACE);
  }
}

// The rest runs in a worker.

let orders;
let wake = () => {};

// `serve` takes the compiled program and a request.
export function work(serve) {
  // WebAssembly ends in the same way for a panic and for a lack of memory, but a panic has been reported before.
  const fail = (error) =>
    postMessage(error instanceof WebAssembly.RuntimeError || error instanceof RangeError ? "memory" : "bug");
  addEventListener("unhandledrejection", ({ reason }) => fail(reason));
  addEventListener("error", (event) => {
    event.preventDefault();
    fail(event.error);
  });
  onmessage = async ({ data: { program, files, request, ...latest } }) => {
    orders = latest;
    wake();
    if (request) {
      useProgram(program);
      adopt(files);
      await serve(program, request);
      postMessage("done");
    }
  };
}

export const reply = (parts) =>
  postMessage(
    parts,
    parts.map((part) => part.buffer),
  );

export function notePanic(message) {
  console.error(message);
  postMessage("bug");
}

export async function isStopped() {
  await nextTask();
  while (orders.isHeld && !orders.isStopped) await new Promise((resolve) => (wake = resolve));
  return orders.isStopped;
}
