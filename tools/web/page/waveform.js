/** From one bar to the next, in CSS pixels. */
const BAR_PITCH = 3;

/**
 * Draws bars at the canvas's size on the screen, with the loudest at its full height.
 * @param {HTMLCanvasElement} canvas
 * @param {Float32Array} peaks
 * @param {number} played From 0 to 1.
 */
export function drawWaveform(canvas, peaks, played) {
  const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
  const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const style = getComputedStyle(canvas);
  const [behind, ahead] = ["--accent", "--wave"].map((name) => style.getPropertyValue(name));
  const pitch = Math.max(2, Math.round(BAR_PITCH * devicePixelRatio));
  const loudest = Math.max(...peaks) || 1;
  for (let x = 0; x < width; x += pitch) {
    const first = Math.floor((x / width) * peaks.length);
    const end = Math.max(first + 1, Math.floor(((x + pitch) / width) * peaks.length));
    const bar = Math.max(1, (height * Math.max(...peaks.subarray(first, end))) / loudest);
    pen.fillStyle = x < played * width ? behind : ahead;
    pen.fillRect(x, (height - bar) / 2, Math.round((2 / 3) * pitch), bar);
  }
}
