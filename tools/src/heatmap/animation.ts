import sharp from "sharp";
import type { Size } from "../drawing/field.js";
import type { AnimationFormat } from "./options.js";
import type { Raster } from "./render.js";

interface Animation extends Size {
  readonly bytes: Buffer;
}

const MAX_FRAMES = 120;
/** Every frame is in memory at once. */
const MAX_PIXELS = 64_000_000;
const FRAME_MS = 200;
const LAST_FRAME_MS = 1000;

/** Every window, or as many as an animation holds, evenly spread. */
export function chooseFrames<Window>(windows: readonly Window[], framePixels: number): Window[] {
  const every = Math.ceil(
    windows.length / Math.min(MAX_FRAMES, Math.ceil(MAX_PIXELS / framePixels)),
  );
  return windows.filter((_, index) => index % every === 0);
}

/** Frames may differ a little in size, as their labels do, and are padded to the largest. */
export async function encodeAnimation(
  frames: readonly Raster[],
  format: AnimationFormat,
): Promise<Animation> {
  const width = Math.max(...frames.map((frame) => frame.width));
  const height = Math.max(...frames.map((frame) => frame.height));
  const strip = Buffer.alloc(4 * width * height * frames.length, 255);
  for (const [index, frame] of frames.entries()) {
    const pixels = await frame.image.ensureAlpha().raw().toBuffer();
    const lineBytes = 4 * frame.width;
    for (let line = 0; line < frame.height; line++) {
      pixels.copy(
        strip,
        4 * width * (index * height + line),
        line * lineBytes,
        (line + 1) * lineBytes,
      );
    }
  }
  const raw = { width, height: height * frames.length, pageHeight: height, channels: 4 } as const;
  const image = sharp(strip, { raw, limitInputPixels: false });
  const delay = frames.map((_, index) => (index < frames.length - 1 ? FRAME_MS : LAST_FRAME_MS));
  const encoder =
    format === "gif"
      ? image.gif({ delay, loop: 0, effort: 1, dither: 0 })
      : image.webp({ delay, loop: 0, effort: 0, lossless: true });
  return { width, height, bytes: await encoder.toBuffer() };
}
