package org.rdfcard.jvm;

import java.nio.charset.StandardCharsets;

/** Terms of any engine, as the native library takes them. */
public final class Terms {
  public static final int VARIABLE = 0;
  public static final int IRI = 1;
  public static final int LITERAL = 2;
  public static final int BOUND_VARIABLE = 3;

  final int[] kinds;
  final byte[][] texts;

  public Terms(int count) {
    kinds = new int[count];
    texts = new byte[3 * count][];
  }

  /** The parts are a name, an IRI, or a literal's lexical form, language and datatype. */
  public void set(int place, int kind, String... parts) {
    kinds[place] = kind;
    for (int i = 0; i < parts.length; i++) {
      texts[3 * place + i] = bytes(parts[i]);
    }
  }

  static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(StandardCharsets.UTF_8);
  }
}
