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
  MOCHI_IO = 4,          /* Reading or writing failed. */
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

enum mochi_number_type { MOCHI_INT16 = 0, MOCHI_INT32 = 1, MOCHI_FLOAT32 = 2, MOCHI_FLOAT64 = 3 };

/* Audio in the caller's memory, at full scale: integers fill their type whatever the file's depth,
 * and floats go from -1 to 1. */
typedef struct mochi_samples {
  void* data;
  int type; /* A mochi_number_type. */
  size_t frames;
  size_t channel_stride; /* Samples from one channel to the next, or 0 if they are interleaved. */
} mochi_samples;

/* The fields are those of mochi/metadata.h. */
typedef struct mochi_picture {
  uint32_t type;
  const char* media_type;
  const char* description;
  uint32_t width, height, depth, colors;
  const uint8_t* data;
  size_t size;
} mochi_picture;

typedef struct mochi_cue_index {
  uint8_t number;
  uint64_t offset;
} mochi_cue_index;

typedef struct mochi_cue_track {
  uint8_t number;
  uint64_t offset;
  const char* isrc;
  int is_audio, has_pre_emphasis;
  const mochi_cue_index* indexes;
  size_t index_count;
} mochi_cue_track;

typedef struct mochi_cue_sheet {
  const char* catalog;
  uint64_t lead_in;
  int is_cd;
  const mochi_cue_track* tracks;
  size_t track_count;
} mochi_cue_sheet;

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

/* Named files, in UTF-8 on Windows. Close only what these two have opened. */

MOCHI_API mochi_status mochi_file_source_open(const char* path, mochi_source* source,
                                              mochi_error* error);
MOCHI_API void mochi_file_source_close(mochi_source* source);
/* The file appears whole or not at all: it gets its name, in place of any file that has it, only
 * on commit. With `sync`, that returns once the file would survive a power cut. It keeps the
 * permissions of the file that it replaces, and fails if another writer has changed that file. */
MOCHI_API mochi_status mochi_file_sink_open(const char* path, mochi_sink* sink, mochi_error* error);
MOCHI_API mochi_status mochi_file_sink_commit(const mochi_sink* sink, int sync, mochi_error* error);
MOCHI_API void mochi_file_sink_close(mochi_sink* sink);

/* A context has threads and scratch memory to keep from file to file, and the rules that
 * mochi/context.h explains. Callbacks come on the thread of the call; NULL removes one. */

typedef struct mochi_context mochi_context;

/* NULL if there is no memory. */
MOCHI_API mochi_context* mochi_context_new(unsigned threads);
MOCHI_API void mochi_context_free(mochi_context* context);
MOCHI_API void mochi_context_on_warning(mochi_context* context,
                                        void (*callback)(void* user, const char* text), void* user);
MOCHI_API void mochi_context_on_damage(mochi_context* context,
                                       void (*callback)(void* user, const mochi_error* damage,
                                                        uint64_t silenced_frames),
                                       void* user);
MOCHI_API void mochi_context_check_whole_stream(mochi_context* context, int on);
MOCHI_API void mochi_context_join_streams(mochi_context* context, int on);
MOCHI_API void mochi_context_limit_decoded_bytes(mochi_context* context, uint64_t bytes);
MOCHI_API void mochi_context_allow_rounding(mochi_context* context, int on);
MOCHI_API mochi_status mochi_context_set_charset(mochi_context* context, const char* name,
                                                 mochi_error* error);

/* Options. NULL stands for the defaults: FLAC, level 5, a thread for each core. The calls that take
 * them check their values. Decoding uses only the threads or the context. */

typedef struct mochi_options mochi_options;
enum mochi_file_format {
  MOCHI_FORMAT_FLAC = 0,
  MOCHI_FORMAT_MOCHI = 1,
  MOCHI_FORMAT_OGG_FLAC = 2,
  MOCHI_FORMAT_WAV = 3,
  MOCHI_FORMAT_RF64 = 4,
  MOCHI_FORMAT_WAVE64 = 5,
  MOCHI_FORMAT_AIFF = 6,
  MOCHI_FORMAT_CAF = 7,
  MOCHI_FORMAT_AU = 8,
  MOCHI_FORMAT_OTHER = 9, /* A rare container, which the library only reads. */
  /* AIFC and BW64 are only for writing. Such files are reported as AIFF and RF64 when read. */
  MOCHI_FORMAT_AIFC = 10,
  MOCHI_FORMAT_BW64 = 11
};

/* NULL if there is no memory. */
MOCHI_API mochi_options* mochi_options_new(void);
MOCHI_API void mochi_options_free(mochi_options* options);
MOCHI_API void mochi_options_set_file_format(mochi_options* options, int format);
MOCHI_API void mochi_options_set_level(mochi_options* options, int level);
MOCHI_API void mochi_options_set_threads(mochi_options* options, unsigned threads);
MOCHI_API void mochi_options_set_variable_blocks(mochi_options* options, int on);
MOCHI_API void mochi_options_set_verify(mochi_options* options, int on);
/* Padding: bytes of room for later tags in FLAC. Plain: `mochi_compress` keeps no chunks. */
MOCHI_API void mochi_options_set_padding(mochi_options* options, uint32_t bytes);
MOCHI_API void mochi_options_set_plain(mochi_options* options, int on);
/* For an encoder: just so many frames will follow, so the length stands even in a pipe's header. */
MOCHI_API void mochi_options_set_frames(mochi_options* options, uint64_t frames);
/* The context overrides the number of threads. It must outlive the options, but need not outlive
 * what is opened with them. */
MOCHI_API void mochi_options_set_context(mochi_options* options, const mochi_context* context);
/* "KEY=value", in UTF-8. */
MOCHI_API mochi_status mochi_options_add_tag(mochi_options* options, const char* tag,
                                             mochi_error* error);
/* Copies the picture. If `media_type` is NULL or empty, the type and size come from the image. */
MOCHI_API mochi_status mochi_options_add_picture(mochi_options* options,
                                                 const mochi_picture* picture, mochi_error* error);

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

/* Whole files. `mochi_restore` gives a WAV, AIFF, CAF or AU file back byte for byte. To an
 * uncompressed format `mochi_compress` converts, and with a callback for damage it repairs. */

MOCHI_API mochi_status mochi_compress(const mochi_source* file, const mochi_sink* sink,
                                      const mochi_options* options, mochi_error* error);
MOCHI_API mochi_status mochi_restore(const mochi_source* file, const mochi_sink* sink,
                                     const mochi_options* options, mochi_error* error);
/* Copies a FLAC or .mochi file with its tags replaced, without decoding it. */
MOCHI_API mochi_status mochi_copy_with_tags(const mochi_source* file, const mochi_sink* sink,
                                            const char* const* tags, size_t count,
                                            mochi_error* error);
/* The same, with the tags and the pictures replaced by those of `options`. */
MOCHI_API mochi_status mochi_copy_with_metadata(const mochi_source* file, const mochi_sink* sink,
                                                const mochi_options* options, mochi_error* error);

/* Measures the tracks of one album, and calls `on_tag` with each ReplayGain tag of each track. */
MOCHI_API mochi_status mochi_replay_gain_tags(
    const mochi_source* album, size_t count, const mochi_options* options,
    void (*on_tag)(void* user, size_t track, const char* tag), void* user, mochi_error* error);

/* Recovery, as in mochi/recovery.h. `restored_places` may be NULL. */

MOCHI_API mochi_status mochi_protect(const mochi_source* file, const mochi_sink* sink, int percent,
                                     const mochi_options* options, mochi_error* error);
MOCHI_API mochi_status mochi_recovery_percent(const mochi_source* file, int* percent,
                                              mochi_error* error);
MOCHI_API mochi_status mochi_heal(const mochi_source* file, const mochi_sink* sink,
                                  const mochi_options* options, size_t* restored_places,
                                  mochi_error* error);
/* The same, and once the file is written calls `on_restored` with each place that was restored. */
MOCHI_API mochi_status mochi_heal_with_places(
    const mochi_source* file, const mochi_sink* sink, const mochi_options* options,
    void (*on_restored)(void* user, const mochi_error* place), void* user, mochi_error* error);

/* Streams. After a failure, a handle can only be freed. */

typedef struct mochi_encoder mochi_encoder;

MOCHI_API mochi_status mochi_encoder_open(const mochi_sink* sink, const mochi_format* format,
                                          const mochi_options* options, mochi_encoder** encoder,
                                          mochi_error* error);
MOCHI_API mochi_status mochi_encoder_write(mochi_encoder* encoder, const void* pcm, size_t frames,
                                           mochi_error* error);
/* The stream's format must hold the samples exactly, unless the context allows rounding. */
MOCHI_API mochi_status mochi_encoder_write_samples(mochi_encoder* encoder,
                                                   const mochi_samples* samples,
                                                   mochi_error* error);
/* The output is incomplete without this. */
MOCHI_API mochi_status mochi_encoder_finish(mochi_encoder* encoder, mochi_error* error);
MOCHI_API void mochi_encoder_free(mochi_encoder* encoder);

typedef struct mochi_decoder mochi_decoder;

/* The fields are those of FileInfo in mochi/decoder.h. Later releases may add some at the end. */
typedef struct mochi_file_info {
  int format, original_format; /* Each a mochi_file_format. */
  const mochi_picture* pictures;
  size_t picture_count;
  const mochi_cue_sheet* cue_sheet; /* Or NULL. */
  const uint8_t* checksum;
  size_t checksum_size;
} mochi_file_info;

MOCHI_API mochi_status mochi_decoder_open(const mochi_source* source, const mochi_options* options,
                                          mochi_decoder** decoder, mochi_error* error);
MOCHI_API mochi_format mochi_decoder_format(const mochi_decoder* decoder);
/* May be MOCHI_UNKNOWN until the end has been read. */
MOCHI_API uint64_t mochi_decoder_frames(const mochi_decoder* decoder);
/* "KEY=value", or NULL past the last. Valid until the next read, seek or free. */
MOCHI_API const char* mochi_decoder_tag(const mochi_decoder* decoder, size_t index);
/* Valid until this is called again, or the decoder is freed. */
MOCHI_API mochi_status mochi_decoder_info(mochi_decoder* decoder, const mochi_file_info** info,
                                          mochi_error* error);
/* Gives fewer than `frames` only at the end, having checked the checksum of the whole stream. */
MOCHI_API mochi_status mochi_decoder_read(mochi_decoder* decoder, void* pcm, size_t frames,
                                          size_t* frames_read, mochi_error* error);
/* The same, converted to a type that holds the audio exactly, or to any if the context allows. */
MOCHI_API mochi_status mochi_decoder_read_samples(mochi_decoder* decoder,
                                                  const mochi_samples* samples, size_t* frames_read,
                                                  mochi_error* error);
MOCHI_API mochi_status mochi_decoder_seek(mochi_decoder* decoder, uint64_t frame,
                                          mochi_error* error);
MOCHI_API void mochi_decoder_free(mochi_decoder* decoder);

/* A decoder that is given a FLAC or .mochi stream in pieces of any size, and never waits or starts
 * a thread. Its reads give the frames that are complete, and so may give few or none before the
 * end. The format's rate is 0 until the header is in. It cannot seek. */
MOCHI_API mochi_status mochi_decoder_open_push(const mochi_options* options,
                                               mochi_decoder** decoder, mochi_error* error);
/* The bytes are copied and held until they are read, so read all there is after each call. */
MOCHI_API mochi_status mochi_decoder_feed(mochi_decoder* decoder, const void* data, size_t size,
                                          mochi_error* error);
/* Says that no more will come. Read on until no frames are left: only then is all verified. */
MOCHI_API mochi_status mochi_decoder_finish(mochi_decoder* decoder, mochi_error* error);

#ifdef __cplusplus
}
#endif

#endif
