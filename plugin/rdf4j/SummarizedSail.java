package org.rdfcard.rdf4j;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.eclipse.rdf4j.query.algebra.evaluation.EvaluationStrategyFactory;
import org.eclipse.rdf4j.query.algebra.evaluation.impl.EvaluationStatistics;
import org.eclipse.rdf4j.sail.NotifyingSail;
import org.eclipse.rdf4j.sail.NotifyingSailConnection;
import org.eclipse.rdf4j.sail.Sail;
import org.eclipse.rdf4j.sail.SailException;
import org.eclipse.rdf4j.sail.StackableSail;
import org.eclipse.rdf4j.sail.helpers.NotifyingSailWrapper;
import org.rdfcard.jvm.Analysis;
import org.rdfcard.jvm.Freshness;
import org.rdfcard.jvm.NativeSummary;
import org.rdfcard.jvm.Refresh;
import org.rdfcard.jvm.Settings;
import org.rdfcard.jvm.SummaryFile;

/** Makes the store below it order joins by a summary of its statements: docs/engines.md. */
public final class SummarizedSail extends NotifyingSailWrapper {
  /** What is done with a summary. */
  interface Use<T> {
    T apply(NativeSummary summary) throws IOException;
  }

  private final Map<Settings.Name, String> given = new ConcurrentHashMap<>();
  final Settings settings = new Settings(given::get);
  private volatile Store store;
  private Path temporaryFolder;

  /** For a sail that gets its store from setBaseSail. */
  public SummarizedSail() {
  }

  public SummarizedSail(NotifyingSail store) {
    super(store);
  }

  /** Changes a setting, at any time; null takes it back. */
  public SummarizedSail set(String name, Object value) {
    given.compute(nameOf(name), (key, old) -> value == null ? null : value.toString());
    return this;
  }

  static Settings.Name nameOf(String key) {
    for (Settings.Name name : Settings.Name.values()) {
      if (name.key.equals(key)) {
        return name;
      }
    }
    throw new IllegalArgumentException("rdfcard has no setting \"" + key + "\"");
  }

  /** The stores have these two methods, but no interface for them. */
  private void hookInto(Sail sail) {
    try {
      Object own = sail.getClass().getMethod("getEvaluationStrategyFactory").invoke(sail);
      sail.getClass()
          .getMethod("setEvaluationStrategyFactory", EvaluationStrategyFactory.class)
          .invoke(sail, new StrategyFactory(this, (EvaluationStrategyFactory)own));
    } catch (ReflectiveOperationException error) {
      if (!(sail instanceof StackableSail)) {
        throw new SailException("rdfcard cannot order the joins of " + sail.getClass().getName(),
                                error);
      }
      hookInto(((StackableSail)sail).getBaseSail());
    }
  }

  @Override
  public synchronized void init() {
    if (store == null) {
      verifyBaseSailSet();
      hookInto(getBaseSail());
      super.init();
      store = new Store(getBaseSail());
    }
  }

  @Override
  public NotifyingSailConnection getConnection() {
    if (store == null) {
      init();
    }
    return super.getConnection();
  }

  @Override
  public synchronized void shutDown() {
    try {
      if (store != null) {
        store.close();
        file().release();
      }
      if (temporaryFolder != null) {
        for (String name : List.of("rdfcard.rcs", "rdfcard.options", "")) {
          temporaryFolder.resolve(name).toFile().delete();
        }
      }
    } finally {
      store = null;
      temporaryFolder = null;
      super.shutDown();
    }
  }

  /**
   * Summarizes the statements now, with options of `rdfcard summarize`, which later refreshes
   * keep.
   */
  public void analyze(String... options) {
    init();
    SummaryFile file = file();
    try {
      new Analysis(store, Path.of(file.path()), settings).run(List.of(options));
      file.expire();
    } catch (IOException error) {
      throw new SailException(file.path() + " cannot be made: " + error.getMessage(), error);
    }
  }

  /** Estimates any part of a query from the summary; without one, by RDF4J's fixed rules. */
  public EvaluationStatistics getEvaluationStatistics() {
    init();
    return new Statistics(this, new EvaluationStatistics());
  }

  private Path folder() {
    if (getDataDir() != null) {
      return getDataDir().toPath();
    }
    synchronized (given) {
      try {
        return temporaryFolder =
                   temporaryFolder != null ? temporaryFolder : Files.createTempDirectory("rdfcard");
      } catch (IOException error) {
        throw new SailException(error);
      }
    }
  }

  private SummaryFile file() {
    String named = settings.text(Settings.Name.SUMMARY, null);
    return SummaryFile.at(named != null ? named : folder().resolve("rdfcard.rcs").toString(),
                          settings.text(Settings.Name.INDEX, null));
  }

  /** Falls back, with a warning, if there is no summary that is fit for it. */
  <T> T withSummary(Use<T> use, Supplier<T> fallBack) {
    String named = settings.text(Settings.Name.SUMMARY);
    Store data = store;
    if (data == null || "".equals(named)) {
      return fallBack.get();
    }
    SummaryFile file = file();
    try (NativeSummary summary = file.current(false)) {
      if (named == null) {
        Refresh.consider(data, file, summary, settings);
      }
      String problem = summary == null ? null : Freshness.problem(summary, data, settings);
      if (problem != null) {
        file.warnOnce("stale", file.path() + problem + "; RDF4J orders joins by itself");
      } else if (summary != null) {
        return use.apply(summary);
      }
    } catch (IOException | RuntimeException error) {
      file.warnOnce("plan",
                    "a query cannot be planned, so RDF4J orders its joins: " + error.getMessage());
    }
    return fallBack.get();
  }
}
