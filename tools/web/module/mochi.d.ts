// mochi for JavaScript. All work is done on the calling thread, so a page should use a worker.

/** Compresses a WAV, AIFF, CAF, AU, FLAC or .mochi file, with its tags and pictures. */
export function compress(bytes: Bytes, options?: CompressOptions): Promise<OwnBytes>;
/** Gives the file that was compressed, byte for byte; or a WAV file, if that was not kept. */
export function restore(bytes: Bytes, options?: Options): Promise<OwnBytes>;
/** Gives all the audio of any file that `compress` takes. */
export function decode(bytes: Bytes, options?: Options): Promise<DecodedAudio>;

/**
 * Decodes FLAC or .mochi as its bytes arrive, in pieces of any size. It gives audio as soon as a
 * frame or chunk is complete; the whole stream has been verified when the loop ends.
 */
export function decodeStream(
  pieces: ReadableStream<Bytes> | AsyncIterable<Bytes> | Iterable<Bytes>,
  options?: Options,
): AsyncGenerator<DecodedAudio, void>;

/** `compress` for a file of any size. */
export function compressTo(source: Source, sink: Sink, options?: CompressOptions): Promise<void>;
/** `restore` for a file of any size. */
export function restoreTo(source: Source, sink: Sink, options?: Options): Promise<void>;
/** Reads the header of a file of any size, and its audio on demand. */
export function openDecoder(source: Source, options?: Options): Promise<Decoder>;

/**
 * The name under which to save a file in `format`. Only an audio format's extension is replaced:
 * "take.wav" becomes "take.flac", and "Song Vol.2" becomes "Song Vol.2.flac".
 */
export function nameFor(name: string, format: FileFormat): Promise<string>;

export type Bytes = ArrayBufferLike | ArrayBufferView;
// Arrays whose buffer is not shared, said in a way that TypeScript before 5.7 understands too.
type OwnBytes = ReturnType<Uint8Array["slice"]>;
type OwnFloats = ReturnType<Float32Array["slice"]>;

export interface Options {
  /** Hears of each guess, and of whatever cannot be kept. By default, `console.warn` does. */
  onWarning?: (text: string) => void;
  /**
   * From level 6 up, a chunk of .mochi takes seconds, in which neither source nor sink moves. This
   * hears meanwhile about how many more frames have been coded.
   */
  onSlowProgress?: (frames: number) => void;
  /** Refuses audio that is longer than this as PCM: a small file can stand for days of silence. */
  maxDecodedBytes?: number;
}

export interface CompressOptions extends Options {
  /** FLAC by default. */
  format?: "flac" | "mochi";
  /** As in the program: 0 is the fastest, and 5 the default. */
  level?: number;
  /** Decodes all audio again before it is written. */
  verify?: boolean;
}

export interface DecodedAudio {
  sampleRate: number;
  /** One for each channel. Full scale is 1. */
  channelData: OwnFloats[];
  info: Info;
}

/** After a failure in the file, its calls throw errors of the kind "usage". It needs no closing. */
export interface Decoder {
  readonly info: Info;
  /** Gives fewer frames only at the end. */
  read(frames: number): DecodedAudio;
  /** Makes `frame` the next one read. */
  seek(frame: number): void;
}

export interface Source {
  size: number;
  /** Fills some of `into` before it returns, and says how much: 0 only at the end. */
  read(into: Uint8Array, offset: number): number;
}

export interface Sink {
  /**
   * Writes or copies all the bytes before it returns. They either go at the end, or replace earlier
   * ones to complete a header.
   */
  write(bytes: Uint8Array, offset: number): unknown;
}

export type FileFormat =
  "flac" | "mochi" | "oga" | "wav" | "rf64" | "w64" | "aiff" | "caf" | "au" | "other";

/** What a file's header says. */
export interface Info {
  format: FileFormat;
  /** The kind of file that `restore` gives. */
  originalFormat: FileFormat;
  sampleRate: number;
  channels: number;
  bits: number;
  sampleType: "integer" | "float" | "a-law" | "mu-law";
  /** The speakers as in WAVE_FORMAT_EXTENSIBLE, if they are not FLAC's for this many channels. */
  channelMask: number | undefined;
  /** A frame is one sample of every channel. A file that was written to a pipe may not say. */
  frames: number | undefined;
  /** Why this audio needs .mochi, if it does, as in "FLAC cannot hold floating-point samples". */
  flacObstacle: string | undefined;
  /** Each "KEY=value". */
  tags: string[];
  pictures: Picture[];
}

export interface Picture {
  /** As in ID3v2, where 3 is the front cover. */
  type: number;
  /** Such as "image/png", or "-->" if `data` is a URI. */
  mediaType: string;
  description: string;
  data: OwnBytes;
}

export type ErrorKind = "damaged" | "usage" | "unsupported" | "io";

/** Where in the input an error lies, as far as that is known. */
export interface Position {
  byte?: number;
  frame?: number;
}

/** What the calls throw. An error from the caller's own source, sink or callback passes as it is. */
export class MochiError extends Error {
  constructor(kind: ErrorKind, message: string, position?: Position);
  readonly kind: ErrorKind;
  readonly position: Position;
}
