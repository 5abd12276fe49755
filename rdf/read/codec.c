#include "rdf/read/codec.h"

#include "base/unicode.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

enum {
  GZIP_WINDOW_AND_HEADER = 15 + 16,
  ZSTD_LARGEST_WINDOW_LOG = 31
};

static void advance(CodecFlow *flow, size_t input_left, size_t room_left) {
  flow->input = (Span){flow->input.bytes + (flow->input.length - input_left), input_left};
  flow->output += flow->room - room_left;
  flow->room = room_left;
}

static CodecResult classify(bool ended, bool fine, bool out_of_memory) {
  if (ended || fine) {
    return ended ? CODEC_END : CODEC_MORE;
  }
  return out_of_memory ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

static void *gzip_begin(void) {
  z_stream *stream = NEW_ZEROED(z_stream, 1);
  if (stream && inflateInit2(stream, GZIP_WINDOW_AND_HEADER) != Z_OK) {
    free(stream);
    return NULL;
  }
  return stream;
}

static CodecResult gzip_step(void *state, CodecFlow *flow) {
  z_stream *stream = state;
  stream->next_in = flow->input.bytes;
  stream->avail_in = (uInt)flow->input.length;
  stream->next_out = flow->output;
  stream->avail_out = (uInt)flow->room;
  const int code = inflate(stream, Z_NO_FLUSH);
  advance(flow, stream->avail_in, stream->avail_out);
  return classify(code == Z_STREAM_END, code == Z_OK || code == Z_BUF_ERROR, code == Z_MEM_ERROR);
}

static void gzip_end(void *state) {
  inflateEnd(state);
  free(state);
}

static void *bzip2_begin(void) {
  bz_stream *stream = NEW_ZEROED(bz_stream, 1);
  if (stream && BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK) {
    free(stream);
    return NULL;
  }
  return stream;
}

static CodecResult bzip2_step(void *state, CodecFlow *flow) {
  bz_stream *stream = state;
  stream->next_in = (char *)flow->input.bytes;
  stream->avail_in = (unsigned)flow->input.length;
  stream->next_out = (char *)flow->output;
  stream->avail_out = (unsigned)flow->room;
  const int code = BZ2_bzDecompress(stream);
  advance(flow, stream->avail_in, stream->avail_out);
  return classify(code == BZ_STREAM_END, code == BZ_OK, code == BZ_MEM_ERROR);
}

static void bzip2_end(void *state) {
  BZ2_bzDecompressEnd(state);
  free(state);
}

static void *xz_begin(void) {
  lzma_stream *stream = NEW_ZEROED(lzma_stream, 1);
  if (stream && lzma_stream_decoder(stream, UINT64_MAX, 0) != LZMA_OK) {
    free(stream);
    return NULL;
  }
  return stream;
}

static CodecResult xz_step(void *state, CodecFlow *flow) {
  lzma_stream *stream = state;
  stream->next_in = flow->input.bytes;
  stream->avail_in = flow->input.length;
  stream->next_out = flow->output;
  stream->avail_out = flow->room;
  const lzma_ret code = lzma_code(stream, LZMA_RUN);
  advance(flow, stream->avail_in, stream->avail_out);
  return classify(code == LZMA_STREAM_END, code == LZMA_OK || code == LZMA_BUF_ERROR,
                  code == LZMA_MEM_ERROR);
}

static void xz_end(void *state) {
  lzma_end(state);
  free(state);
}

static void *zstd_begin(void) {
  ZSTD_DCtx *context = ZSTD_createDCtx();
  if (context) {
    /* Large dumps are often made with --long. */
    ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax, ZSTD_LARGEST_WINDOW_LOG);
  }
  return context;
}

static CodecResult zstd_step(void *state, CodecFlow *flow) {
  ZSTD_inBuffer input = {flow->input.bytes, flow->input.length, 0};
  ZSTD_outBuffer output = {flow->output, flow->room, 0};
  const size_t code = ZSTD_decompressStream(state, &output, &input);
  advance(flow, input.size - input.pos, output.size - output.pos);
  return classify(code == 0, !ZSTD_isError(code),
                  ZSTD_getErrorCode(code) == ZSTD_error_memory_allocation);
}

static void zstd_end(void *state) {
  ZSTD_freeDCtx(state);
}

static const Codec CODECS[] = {
    {"gzip", {"\x1F\x8B", 2}, gzip_begin, gzip_step, gzip_end},
    {"bzip2", {"BZh", 3}, bzip2_begin, bzip2_step, bzip2_end},
    {"xz", {"\xFD\x37zXZ", 5}, xz_begin, xz_step, xz_end},
    {"zstd", {"\x28\xB5\x2F\xFD", 4}, zstd_begin, zstd_step, zstd_end},
};

const Codec *codec_detect(Text start) {
  /* pzstd and the seekable format start with a skippable frame, which has 16 magic numbers. */
  if (start.length >= 4 && (start.bytes[0] & 0xF0) == 0x50 &&
      !memcmp(start.bytes + 1, "\x2A\x4D\x18", 3)) {
    start = CODECS[COUNT_OF(CODECS) - 1].magic;
  }
  for (size_t i = 0; i < COUNT_OF(CODECS); i++) {
    if (text_starts_with(start, CODECS[i].magic)) {
      return &CODECS[i];
    }
  }
  return NULL;
}

Text codec_strip_extension(Text name) {
  static const char *const extensions[] = {".gz", ".gzip", ".bz2", ".bzip2",
                                           ".xz", ".zst",  ".zstd"};
  for (size_t i = 0; i < COUNT_OF(extensions); i++) {
    if (text_has_extension(name, extensions[i])) {
      return text_slice(name, 0, name.length - strlen(extensions[i]));
    }
  }
  return name;
}
