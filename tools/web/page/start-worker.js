import { localCopy } from "./local-copies.js";

/** @import { Failure } from "./messages.js" */

/** @param {"convert" | "playback"} name */
const scriptOf = (name) => localCopy(new URL(`workers/${name}.js`, import.meta.url));

// Now, while the server is still there. A failure is told when a worker is needed.
void Promise.allSettled([scriptOf("convert"), scriptOf("playback")]);

/**
 * A worker that cannot start, or that crashes, sends a failure like any other.
 * @template Message
 * @param {"convert" | "playback"} name
 * @param {(message: Message | Failure) => void} receive Not called once the worker is stopped.
 */
export function startWorker(name, receive) {
  let isStopped = false;
  /** @param {Message | Failure} message */
  const deliver = (message) => isStopped || receive(message);
  const unloaded = () => void deliver({ type: "failure", kind: "unloaded", message: "" });
  const started = scriptOf(name).then((url) => {
    const worker = new Worker(url, { type: "module" });
    worker.onmessage = ({ data }) => deliver(data);
    worker.onerror = ({ message }) => (message ? deliver({ type: "failure", message }) : unloaded());
    return worker;
  }).catch(unloaded);
  return {
    /** @param {unknown} message */
    send: (message) => void started.then((worker) => worker?.postMessage(message)),
    stop() {
      isStopped = true;
      void started.then((worker) => worker?.terminate());
    },
  };
}
