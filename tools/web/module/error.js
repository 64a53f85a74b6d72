/** @import { ErrorKind, Position } from "./mochi.js" */

export class MochiError extends Error {
  /**
   * @param {ErrorKind} kind
   * @param {string} message
   * @param {Position} [position]
   */
  constructor(kind, message, position = {}) {
    super(message);
    this.name = "MochiError";
    this.kind = kind;
    this.position = position;
  }
}

/**
 * @param {string} name
 * @param {number} value
 * @param {number} [most]
 */
export function requireCount(name, value, most = Number.MAX_SAFE_INTEGER) {
  if (Number.isInteger(value) && value >= 0 && value <= most) return;
  throw new MochiError("usage", `${name} must be a whole number from 0 to ${most}, not ${value}`);
}
