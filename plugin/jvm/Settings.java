package org.rdfcard.jvm;

import java.util.Locale;
import java.util.function.Function;

/** From the engine, a system property or the environment: docs/engines.md. */
public final class Settings {
  public enum Name {
    SUMMARY,
    INDEX,
    DRIFT,
    REFRESH,
    COMMAND,
    MEMORY,
    CACHE,
    ROWTIME;

    public final String key = name().toLowerCase(Locale.ROOT);
    private final String property = "rdfcard." + key;
    private final String inEnvironment = System.getenv("RDFCARD_" + name());
  }

  private final Function<Name, ?> engines;

  public Settings(Function<Name, ?> engines) {
    this.engines = engines;
  }

  /** Null if it is not set. */
  public String text(Name name) {
    Object value = engines.apply(name);
    return value != null ? value.toString() : System.getProperty(name.property, name.inEnvironment);
  }

  public String text(Name name, String usual) {
    String text = text(name);
    return text == null || text.isEmpty() ? usual : text;
  }

  public double number(Name name, double usual) {
    String text = text(name, null);
    try {
      return text == null ? usual : Double.parseDouble(text);
    } catch (NumberFormatException error) {
      throw new IllegalArgumentException("the setting " + name.key + " is no number: " + text,
                                         error);
    }
  }
}
