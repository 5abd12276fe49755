package org.rdfcard.jvm;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A query of any engine, as the calls of rdfcard_builder that the native library makes for it. */
public final class Algebra {
  /** In the order of rdfcard_part. */
  public enum Part {
    TRIPLE,
    PATH,
    GROUP,
    UNION,
    GRAPH,
    OPTIONAL,
    MINUS,
    BIND,
    VALUES,
    SELECT,
    SELECT_DISTINCT,
    OPAQUE,
    FILTER,
    ROW,
    UNDEFINED,
    PROJECTION,
    ALIAS,
    GROUP_BY,
    ORDER_BY,
    LIMIT,
    CALL,
    EXISTS,
    SEQUENCE,
    ALTERNATIVE,
    INVERSE,
    NEGATED,
    ANY_NUMBER,
    ONE_OR_MORE,
    AT_MOST_ONE
  }

  private static final byte VARIABLE = 64;
  private static final byte IRI = 65;
  private static final byte LITERAL = 66;
  private static final byte CLOSE = 127;

  private final Map<String, String> variables = new HashMap<>();
  private ByteBuffer codes = ByteBuffer.allocate(1024).order(ByteOrder.LITTLE_ENDIAN);

  /** Where each constant's texts start and end, unless it is a triple's predicate. */
  private final List<int[]> constants = new ArrayList<>();
  private int termsToPredicate;

  public Algebra open(Part part) {
    return open(part, "");
  }

  public Algebra open(Part part, String name) {
    termsToPredicate = part == Part.TRIPLE ? 2 : 0;
    return add((byte)part.ordinal(), name);
  }

  public Algebra close() {
    return add(CLOSE);
  }

  /** They are numbered, so queries that differ only in their names are equal. */
  public Algebra variable(String name) {
    termsToPredicate--;
    return add(VARIABLE,
               variables.computeIfAbsent(name, key -> Integer.toString(variables.size())));
  }

  public Algebra iri(String iri) {
    return addConstant(IRI, iri);
  }

  public Algebra literal(String lexicalForm, String language, String datatype) {
    return addConstant(LITERAL, lexicalForm, language, datatype);
  }

  private Algebra addConstant(byte code, String... texts) {
    int start = codes.position() + 1;
    add(code, texts);
    if (--termsToPredicate != 0) {
      constants.add(new int[] {start, codes.position()});
    }
    return this;
  }

  private Algebra add(byte code, String... texts) {
    reserve(1).put(code);
    for (String text : texts) {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      reserve(bytes.length + Integer.BYTES + 1).putInt(bytes.length).put(bytes).put((byte)0);
    }
    return this;
  }

  private ByteBuffer reserve(int bytes) {
    if (codes.remaining() < bytes) {
      codes =
          ByteBuffer.allocate(2 * codes.capacity() + bytes).order(codes.order()).put(codes.flip());
    }
    return codes;
  }

  byte[] bytes() {
    return Arrays.copyOf(codes.array(), codes.position());
  }

  /** Equal for queries that differ only in constants other than predicates, and to no `bytes`. */
  byte[] shape() {
    ByteBuffer shape = ByteBuffer.allocate(codes.position() + 1).put(CLOSE);
    int from = 0;
    for (int[] constant : constants) {
      shape.put(codes.array(), from, constant[0] - from);
      from = constant[1];
    }
    shape.put(codes.array(), from, codes.position() - from);
    return Arrays.copyOf(shape.array(), shape.position());
  }
}
