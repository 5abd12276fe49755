#include "summary/statistics/texts.h"

static bool is_iri_or_literal(Text term) {
  if (term.length < 2 || memchr(term.bytes, 0, term.length)) {
    return false;
  }
  return term.bytes[0] == '<'
             ? term.bytes[1] != '<' && term.bytes[term.length - 1] == '>'
             : term.bytes[0] == '"' && memchr(term.bytes + 1, '"', term.length - 1);
}

static rdfcard_status read_sample(Summary *summary, Decoder *in, uint32_t label) {
  const uint64_t triples = summary_relation(summary, label)->triples;
  TextSample *sample = &summary->texts[label];
  sample->stride = (double)take_below(in, triples) + 1;
  sample->count = take_count(in);
  TRY_MEMORY(sample->terms = ARENA_ARRAY(&summary->memory, SampledTerm, sample->count));
  Text before = TEXT("");
  for (SampledTerm *own = sample->terms; own < sample->terms + sample->count && !in->failed;
       own++) {
    const size_t shared = take_below(in, MIN(before.length, MOST_SHARED_BYTES) + 1);
    const Text rest = take_text(in);
    char *bytes = ARENA_ARRAY(&summary->memory, char, shared + rest.length);
    TRY_MEMORY(bytes);
    memcpy(bytes, before.bytes, shared);
    memcpy(bytes + shared, rest.bytes, rest.length);
    before = (Text){bytes, shared + rest.length};
    own->term = before;
    own->triples = sample->stride + (double)take_below(in, triples);
    own->row = (uint32_t)take_below(in, summary_matrix(summary, label)->row_count);
    in->failed |= !is_iri_or_literal(before);
  }
  return RDFCARD_OK;
}

rdfcard_status read_texts(Summary *summary, Decoder *in) {
  const uint32_t labels = 2 * summary->relation_count;
  TRY_MEMORY(summary->texts = ARENA_ZEROED(&summary->memory, TextSample, (size_t)labels + 2));
  for (uint32_t left = take_count(in), label = 0; left && !in->failed; left--, label++) {
    label += (uint32_t)take_below(in, labels - label);
    TRY(in->failed ? RDFCARD_OK : read_sample(summary, in, label));
  }
  return RDFCARD_OK;
}
