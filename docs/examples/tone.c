/* Encodes a second of a sawtooth to the FLAC file that is named, and reads its middle back. */
#include <mochi/mochi.h>
#include <stdio.h>

enum { kRate = 44100 };

static int fail(const char* cause) {
  fprintf(stderr, "%s\n", cause);
  return 1;
}

int main(int count, char** arguments) {
  static int16_t samples[kRate]; /* PCM as mochi wants it, on a little-endian machine. */
  if (count != 2) return fail("usage: tone OUT.flac");
  for (int i = 0; i < kRate; ++i) samples[i] = (int16_t)(i % 100 * 200 - 10000);

  const mochi_format format = {.rate = kRate, .channels = 1, .bits = 16};
  mochi_buffer flac;
  mochi_error error;
  if (mochi_encode(samples, kRate, &format, NULL, &flac, &error)) return fail(error.message);

  FILE* file = fopen(arguments[1], "wb");
  if (!file || fwrite(flac.data, flac.size, 1, file) != 1 || fclose(file)) {
    return fail("cannot write");
  }

  const mochi_source source = mochi_memory_source(flac.data, flac.size);
  mochi_decoder* decoder = NULL;
  int16_t sample = 0;
  size_t frames = 0;
  if (mochi_decoder_open(&source, NULL, &decoder, &error) ||
      mochi_decoder_seek(decoder, 22075, &error) ||
      mochi_decoder_read(decoder, &sample, 1, &frames, &error)) {
    return fail(error.message);
  }
  printf("sample 22075 is %d\n", sample);
  mochi_decoder_free(decoder);
  mochi_buffer_free(&flac);
  return 0;
}
