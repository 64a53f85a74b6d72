/** @import { Failure } from "./messages.js" */

/**
 * A worker that cannot start, or that crashes, sends a failure like any other.
 * @template Message
 * @param {"convert" | "playback"} name
 * @param {(message: Message | Failure) => void} receive Not called once the worker is stopped.
 */
export function startWorker(name, receive) {
  const worker = new Worker(new URL(`workers/${name}.js`, import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => receive(data);
  worker.onerror = ({ message }) => {
    receive({ type: "failure", message: message ?? "the worker could not start" });
  };
  return {
    /** @param {unknown} message */
    send: (message) => worker.postMessage(message),
    stop() {
      worker.onmessage = worker.onerror = null;
      worker.terminate();
    },
  };
}
