// What the device has, and how to wait. The page and the workers both use it.

export const gigabytes = () => navigator.deviceMemory;
export const cores = () => navigator.hardwareConcurrency ?? 2;
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// Lets the events that wait be handled. Unlike a timer, a message is not delayed in a hidden tab.
export function nextTask() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
