package org.rdfcard.jena;

import java.util.Locale;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sparql.util.Symbol;

/** From Jena's context, a system property or the environment: docs/engines.md. */
enum Settings {
  SUMMARY,
  INDEX,
  DRIFT,
  REFRESH,
  COMMAND,
  MEMORY,
  CACHE,
  ROWTIME;

  private final String name = name().toLowerCase(Locale.ROOT);
  private final Symbol symbol = Symbol.create("rdfcard:" + name);
  private final String property = "rdfcard." + name;
  private final String inEnvironment = System.getenv("RDFCARD_" + name());

  /** Null if it is not set. */
  String text(Context context) {
    Object value = context.get(symbol);
    return value != null ? value.toString() : System.getProperty(property, inEnvironment);
  }

  String text(Context context, String usual) {
    String text = text(context);
    return text == null || text.isEmpty() ? usual : text;
  }

  double number(Context context, double usual) {
    String text = text(context, null);
    try {
      return text == null ? usual : Double.parseDouble(text);
    } catch (NumberFormatException error) {
      throw new IllegalArgumentException("the setting " + name + " is no number: " + text, error);
    }
  }
}
