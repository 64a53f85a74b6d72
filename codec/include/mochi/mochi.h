/* mochi for C. No exception escapes: a call that can fail returns a status and, if `error` is not
 * NULL, fills that in. Handles are not shared between threads; different handles are independent.
 */
#ifndef MOCHI_MOCHI_H
#define MOCHI_MOCHI_H

#include <stddef.h>
#include <stdint.h>

#include "mochi/export.h"

#ifdef __cplusplus
extern "C" {
#endif

MOCHI_API const char* mochi_version(void);

#define MOCHI_UNKNOWN UINT64_MAX

typedef enum mochi_status {
  MOCHI_OK = 0,
  MOCHI_DAMAGED = 1,     /* The input is damaged or invalid. */
  MOCHI_USAGE = 2,       /* The call makes no sense. */
  MOCHI_UNSUPPORTED = 3, /* The input is valid, but beyond mochi or the chosen format. */
  MOCHI_IO = 4,          /* A callback failed. */
  MOCHI_NO_MEMORY = 5
} mochi_status;

typedef struct mochi_error {
  uint64_t byte; /* Where in the input, or MOCHI_UNKNOWN. */
  uint64_t frame;
  char message[256];
} mochi_error;

enum mochi_sample_type { MOCHI_INTEGER = 0, MOCHI_FLOAT = 1, MOCHI_A_LAW = 2, MOCHI_MU_LAW = 3 };

/* PCM has its channels interleaved, and each sample little-endian in (bits + 7) / 8 bytes; integers
 * are sign-extended to fill them. A frame is one sample of every channel. */
typedef struct mochi_format {
  uint32_t rate;
  uint16_t channels;
  uint8_t bits;
  uint8_t type;
  uint32_t has_channel_mask; /* If 0, the speakers are FLAC's for this many channels. */
  uint32_t channel_mask;
} mochi_format;

/* `read` gives up to `size` bytes from `offset` on, and returns how many: 0 at the end, and -1 on
 * failure. If the source's `size` is MOCHI_UNKNOWN, it is a pipe, and is read strictly in order. */
typedef struct mochi_source {
  void* user;
  int64_t (*read)(void* user, uint64_t offset, void* data, size_t size);
  uint64_t size;
} mochi_source;

/* `data` must outlive whatever reads the source. */
MOCHI_API mochi_source mochi_memory_source(const void* data, size_t size);

/* Each returns 0 on success. `rewrite` replaces bytes that were written before; if it is NULL, a
 * FLAC header lacks its length, MD5 and seek table. */
typedef struct mochi_sink {
  void* user;
  int (*write)(void* user, const void* data, size_t size);
  int (*rewrite)(void* user, uint64_t offset, const void* data, size_t size);
} mochi_sink;

/* Options. NULL stands for the defaults: FLAC, level 5, a thread for each core. The calls that take
 * them check their values. Decoding uses only the threads. */

typedef struct mochi_options mochi_options;
enum mochi_file_format { MOCHI_FORMAT_FLAC = 0, MOCHI_FORMAT_MOCHI = 1 };

/* NULL if there is no memory. */
MOCHI_API mochi_options* mochi_options_new(void);
MOCHI_API void mochi_options_free(mochi_options* options);
MOCHI_API void mochi_options_set_file_format(mochi_options* options, int format);
MOCHI_API void mochi_options_set_level(mochi_options* options, int level);
MOCHI_API void mochi_options_set_threads(mochi_options* options, unsigned threads);
MOCHI_API void mochi_options_set_variable_blocks(mochi_options* options, int on);
MOCHI_API void mochi_options_set_verify(mochi_options* options, int on);
/* "KEY=value", in UTF-8. */
MOCHI_API mochi_status mochi_options_add_tag(mochi_options* options, const char* tag,
                                             mochi_error* error);

/* Buffers. */

typedef struct mochi_buffer {
  uint8_t* data;
  size_t size;
} mochi_buffer;

MOCHI_API mochi_status mochi_encode(const void* pcm, size_t frames, const mochi_format* format,
                                    const mochi_options* options, mochi_buffer* file,
                                    mochi_error* error);
MOCHI_API mochi_status mochi_decode(const void* file, size_t size, const mochi_options* options,
                                    mochi_format* format, mochi_buffer* pcm, mochi_error* error);
MOCHI_API void mochi_buffer_free(mochi_buffer* buffer);

/* Whole files. `mochi_restore` gives a WAV or AIFF family file back byte for byte. */

MOCHI_API mochi_status mochi_compress(const mochi_source* file, const mochi_sink* sink,
                                      const mochi_options* options, mochi_error* error);
MOCHI_API mochi_status mochi_restore(const mochi_source* file, const mochi_sink* sink,
                                     const mochi_options* options, mochi_error* error);
/* Copies a FLAC or .mochi file with its tags replaced, without decoding it. */
MOCHI_API mochi_status mochi_copy_with_tags(const mochi_source* file, const mochi_sink* sink,
                                            const char* const* tags, size_t count,
                                            mochi_error* error);

/* Streams. After a failure, a handle can only be freed. */

typedef struct mochi_encoder mochi_encoder;

MOCHI_API mochi_status mochi_encoder_open(const mochi_sink* sink, const mochi_format* format,
                                          const mochi_options* options, mochi_encoder** encoder,
                                          mochi_error* error);
MOCHI_API mochi_status mochi_encoder_write(mochi_encoder* encoder, const void* pcm, size_t frames,
                                           mochi_error* error);
/* The output is incomplete without this. */
MOCHI_API mochi_status mochi_encoder_finish(mochi_encoder* encoder, mochi_error* error);
MOCHI_API void mochi_encoder_free(mochi_encoder* encoder);

typedef struct mochi_decoder mochi_decoder;

MOCHI_API mochi_status mochi_decoder_open(const mochi_source* source, const mochi_options* options,
                                          mochi_decoder** decoder, mochi_error* error);
MOCHI_API mochi_format mochi_decoder_format(const mochi_decoder* decoder);
/* May be MOCHI_UNKNOWN until the end has been read. */
MOCHI_API uint64_t mochi_decoder_frames(const mochi_decoder* decoder);
/* "KEY=value", or NULL past the last. Valid until the next read, seek or free. */
MOCHI_API const char* mochi_decoder_tag(const mochi_decoder* decoder, size_t index);
/* Gives fewer than `frames` only at the end, having checked the checksum of the whole stream. */
MOCHI_API mochi_status mochi_decoder_read(mochi_decoder* decoder, void* pcm, size_t frames,
                                          size_t* frames_read, mochi_error* error);
MOCHI_API mochi_status mochi_decoder_seek(mochi_decoder* decoder, uint64_t frame,
                                          mochi_error* error);
MOCHI_API void mochi_decoder_free(mochi_decoder* decoder);

#ifdef __cplusplus
}
#endif

#endif
