#include "explorer/search/index/partitions.h"

rdfcard_status partitions_add_shape(Partitions *partitions, U32Vector *depths,
                                    const U64Vector *links, uint32_t *shape) {
  const size_t cells = depths->count;
  const size_t length = 2 + 2 * cells + links->count;
  TRY(length < INT32_MAX ? RDFCARD_OK : RDFCARD_ERR_LIMIT);
  TRY(VECTOR_RESERVE(*depths, length));
  uint32_t *numbers = depths->items;
  uint32_t *starts = numbers + 1 + cells;
  memmove(numbers + 1, numbers, cells * sizeof *numbers);
  numbers[0] = (uint32_t)cells;
  for (uint32_t cell = 0, link = 0; cell <= cells; cell++) {
    starts[cell] = link;
    for (; link < links->count && pair_high(links->items[link]) == cell; link++) {
      starts[cells + 1 + link] = pair_low(links->items[link]);
    }
  }
  return interner_add(&partitions->shapes, (Text){(const char *)numbers, length * sizeof *numbers},
                      shape);
}

rdfcard_status partitions_add(Partitions *partitions, uint32_t shape) {
  const size_t first = partitions->partition_of.count;
  const size_t end = first + partitions_shape(partitions, shape).cell_count;
  TRY(end < INT32_MAX ? RDFCARD_OK : RDFCARD_ERR_LIMIT);
  while (partitions->partition_of.count < end) {
    TRY(VECTOR_PUSH(partitions->partition_of, (uint32_t)partitions->list.count));
  }
  return VECTOR_PUSH(partitions->list, (Partition){shape, (uint32_t)first});
}

static rdfcard_status index_cells(Partitions *partitions, U64Vector *portals) {
  const uint32_t cells = (uint32_t)partitions->partition_of.count;
  TRY_MEMORY(partitions->has_inner = NEW_ZEROED(bool, cells));
  TRY_MEMORY(partitions->depths = NEW_ARRAY(uint8_t, cells));
  for (uint32_t cell = 0; cell < cells; cell++) {
    const Partition partition = partitions->list.items[partitions->partition_of.items[cell]];
    const Shape shape = partitions_shape(partitions, partition.shape);
    partitions->depths[cell] = (uint8_t)shape.depths[cell - partition.first_cell];
  }
  for (uint32_t term = 0; term < partitions->term_count; term++) {
    const TermList homes = grouping_list(&partitions->homes, term);
    const bool is_portal = partitions_is_portal(partitions, term);
    for (size_t i = 0; i < homes.count; i++) {
      partitions->has_inner[homes.items[i]] |= !is_portal;
      TRY(is_portal ? VECTOR_PUSH(*portals, pack_pair(homes.items[i], term)) : RDFCARD_OK);
    }
  }
  return lists_build(&partitions->portals, portals, cells);
}

rdfcard_status partitions_index_cells(Partitions *partitions) {
  U64Vector portals = {0};
  const rdfcard_status status = index_cells(partitions, &portals);
  VECTOR_FREE(portals);
  return status;
}

static void put_shape(Shape shape, Buffer *out) {
  put_varint(out, shape.cell_count);
  for (uint32_t cell = 0; cell < shape.cell_count; cell++) {
    put_varint(out, shape.depths[cell]);
    put_varint(out, shape.starts[cell + 1] - shape.starts[cell]);
    for (uint32_t link = shape.starts[cell]; link < shape.starts[cell + 1]; link++) {
      put_varint(out, shape.links[link]);
    }
  }
}

void partitions_put(const Partitions *partitions, Buffer *out) {
  put_varint(out, partitions->alpha - 1);
  put_varint(out, interner_count(&partitions->shapes));
  for (uint32_t shape = 0; shape < interner_count(&partitions->shapes); shape++) {
    put_shape(partitions_shape(partitions, shape), out);
  }
  put_varint(out, partitions->list.count);
  for (size_t i = 0; i < partitions->list.count; i++) {
    put_varint(out, partitions->list.items[i].shape);
  }
  lists_put(&partitions->homes, partitions->term_count, out);
  for (uint32_t term = 0; term < partitions->term_count; term++) {
    put_varint(out, partitions->owners[term] + 1);
  }
}

static rdfcard_status take_shapes(Partitions *partitions, U32Vector *depths, U64Vector *links,
                                  Decoder *in) {
  const uint32_t count = take_count(in);
  for (uint32_t i = 0, shape = 0; i < count && !in->failed; i++) {
    const uint32_t cells = take_count(in);
    depths->count = links->count = 0;
    for (uint32_t cell = 0; cell < cells; cell++) {
      TRY(VECTOR_PUSH(*depths, (uint32_t)take_below(in, partitions->alpha + 1)));
      for (uint32_t left = take_count(in); left > 0; left--) {
        TRY(VECTOR_PUSH(*links, pack_pair(cell, (uint32_t)take_below(in, cells))));
      }
    }
    TRY(partitions_add_shape(partitions, depths, links, &shape));
    in->failed |= shape != i;
  }
  return RDFCARD_OK;
}

rdfcard_status partitions_take(Partitions *partitions, uint32_t term_count, Decoder *in) {
  U32Vector depths = {0};
  U64Vector links = {0};
  partitions->alpha = 1 + (uint32_t)take_below(in, MOST_ALPHA);
  partitions->term_count = term_count;
  const rdfcard_status status = take_shapes(partitions, &depths, &links, in);
  VECTOR_FREE(depths);
  VECTOR_FREE(links);
  TRY(status);
  const uint32_t count = take_count(in);
  for (uint32_t i = 0; i < count && !in->failed; i++) {
    const uint32_t shape = (uint32_t)take_below(in, interner_count(&partitions->shapes));
    TRY(in->failed ? RDFCARD_OK : partitions_add(partitions, shape));
    /* Each cell has a member, which takes a byte. */
    in->failed |= partitions->partition_of.count > in->rest.length;
  }
  TRY(lists_take(&partitions->homes, term_count, (uint32_t)partitions->partition_of.count, in));
  if (in->failed) {
    return RDFCARD_OK;
  }
  TRY_MEMORY(partitions->owners = NEW_ARRAY(uint32_t, term_count));
  for (uint32_t term = 0; term < term_count; term++) {
    partitions->owners[term] = (uint32_t)take_below(in, (uint64_t)count + 1) - 1;
  }
  return partitions_index_cells(partitions);
}

void partitions_free(Partitions *partitions) {
  interner_free(&partitions->shapes);
  VECTOR_FREE(partitions->list);
  VECTOR_FREE(partitions->partition_of);
  free(partitions->owners);
  free(partitions->has_inner);
  free(partitions->depths);
  grouping_free(&partitions->homes);
  grouping_free(&partitions->portals);
}
