import { MochiError } from "../../mochi.js";

/**
 * @param {unknown} error
 * @returns {import("../messages.js").Failure}
 */
export function failureOf(error) {
  const message = error instanceof Error ? error.message : String(error);
  if (!(error instanceof MochiError)) return { type: "failure", message };
  return { type: "failure", message, kind: error.kind, position: error.position };
}
