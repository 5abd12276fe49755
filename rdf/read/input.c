#include "rdf/read/input.h"

#include "base/file/text_file.h"

enum {
  BLOCK_SIZE = 1 << 17
};

static rdfcard_status refill(Input *input, rdfcard_error *error) {
  if (!input->unread.length) {
    input->raw.length = fread(input->raw.bytes, 1, BLOCK_SIZE, input->file);
    input->unread = buffer_span(&input->raw);
  }
  return ferror(input->file) ? FAIL_ERRNO(error, input->name, "read") : RDFCARD_OK;
}

rdfcard_status input_open(Input *input, const char *path, rdfcard_error *error) {
  *input = (Input){.name = input_name(path)};
  input->file = strcmp(path, "-") ? fopen(path, "rbe") : stdin;
  if (!input->file) {
    return FAIL_ERRNO(error, path, "open");
  }
  TRY_MEMORY(buffer_reserve(&input->raw, BLOCK_SIZE));
  TRY(refill(input, error));
  input->codec = codec_detect(buffer_text(&input->raw));
  return RDFCARD_OK;
}

static void copy_plain(Input *input, CodecFlow *flow) {
  size_t length = MIN(flow->input.length, flow->room);
  memcpy(flow->output, flow->input.bytes, length);
  flow->input = (Span){flow->input.bytes + length, flow->input.length - length};
  length += fread(flow->output + length, 1, flow->room - length, input->file);
  flow->output += length;
  flow->room -= length;
}

static rdfcard_status decompress(Input *input, CodecFlow *flow, rdfcard_error *error) {
  const Place place = {.name = input->name};
  if (!input->stream && !flow->input.bytes[0]) {
    /* Zeros may pad a stream. */
    flow->input = (Span){flow->input.bytes + 1, flow->input.length - 1};
    return RDFCARD_OK;
  }
  if (!input->stream) {
    TRY_MEMORY(input->stream = input->codec->begin());
  }
  const size_t room = flow->room;
  const bool starved = !flow->input.length;
  switch (input->codec->step(input->stream, flow)) {
  case CODEC_END:
    input->codec->end(input->stream);
    input->stream = NULL;
    return RDFCARD_OK;
  case CODEC_MORE:
    return starved && flow->room == room ? FAIL_AT(error, RDFCARD_ERR_TRUNCATED, place,
                                                   "the %s data is truncated", input->codec->name)
                                         : RDFCARD_OK;
  case CODEC_DAMAGED:
    return FAIL_AT(error, RDFCARD_ERR_CORRUPT, place, "the %s data is corrupt", input->codec->name);
  default:
    return RDFCARD_ERR_MEMORY;
  }
}

rdfcard_status input_read(Input *input, size_t wanted, Buffer *bytes, rdfcard_error *error) {
  TRY_MEMORY(buffer_reserve(bytes, wanted));
  CodecFlow flow = {.output = (uint8_t *)bytes->bytes + bytes->length, .room = wanted};
  while (flow.room && !input->ended) {
    TRY(refill(input, error));
    flow.input = input->unread;
    if (!flow.input.length && !input->stream) {
      input->ended = true;
    } else if (input->codec) {
      TRY(decompress(input, &flow, error));
    } else {
      copy_plain(input, &flow);
    }
    input->unread = flow.input;
  }
  const size_t from = bytes->length;
  bytes->length += wanted - flow.room;
  return transcoder_convert(&input->transcoder, input->name, input->ended, bytes, from, error);
}

void input_close(Input *input) {
  if (input->stream) {
    input->codec->end(input->stream);
  }
  if (input->file && input->file != stdin) {
    (void)fclose(input->file);
  }
  buffer_free(&input->raw);
  transcoder_free(&input->transcoder);
  *input = (Input){0};
}
