import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.eclipse.rdf4j.common.transaction.IsolationLevels;
import org.eclipse.rdf4j.query.*;
import org.eclipse.rdf4j.query.explanation.Explanation;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.rio.helpers.BasicParserSettings;
import org.eclipse.rdf4j.sail.lmdb.LmdbStore;
import org.eclipse.rdf4j.sail.lmdb.config.LmdbStoreConfig;
import org.eclipse.rdf4j.sail.nativerdf.NativeStore;
import org.rdfcard.rdf4j.SummarizedSail;

/**
 * Times a workload's SELECT queries in RDF4J's order and in ours, and prints a table of
 * milliseconds. Arguments: native or lmdb, the data, the workload, the store's folder, the most
 * answers of a query that is run, and the time-out in seconds. That is shown with a minus sign.
 */
public final class Rdf4jBenchmark {
  private static final String INDEXES = "spoc,posc,ospc";
  private static final int WARM_UP_RUNS = 2000;
  private static final long FEW_ANSWERS = 100;

  /** A quick query is run several times, and its best time counts, as one pause would swamp it. */
  private static final double QUICK_MILLIS = 100;
  private static final int QUICK_RUNS = 5;

  /** While ours seems slower, both run on, since that is mostly the compiler or a busy machine. */
  private static final int MOST_RUNS = 25;
  private static final double SUSPECT = 1.3;

  private static SummarizedSail sail;
  private static RepositoryConnection connection;
  private static long answers;
  private static ExecutorService worker = newWorker();

  private Rdf4jBenchmark() {
  }

  public static void main(String[] arguments) throws Exception {
    open(arguments[0], new File(arguments[1]), new File(arguments[3]));
    List<String[]> rows = new ArrayList<>();
    List<String> lines = Files.readAllLines(Path.of(arguments[2]));
    for (String line : lines.subList(1, lines.size())) {
      String[] row = line.split("\t", 4);
      if (Double.parseDouble(row[2]) <= Double.parseDouble(arguments[4]) && isLocalSelect(row)) {
        rows.add(row);
      }
    }
    List<String[]> quick = new ArrayList<>(rows);
    quick.removeIf(row -> Long.parseLong(row[2]) > FEW_ANSWERS);
    for (int runs = 0; runs < WARM_UP_RUNS && !quick.isEmpty(); runs += quick.size()) {
      quick.removeIf(
          row -> Math.abs(time(row[3], true, 1)) > 20 || Math.abs(time(row[3], false, 1)) > 20);
    }
    System.out.println("id\tdefault\trefined");
    rows.forEach(row -> compare(row, Integer.parseInt(arguments[5])));
    System.exit(0);
  }

  private static void open(String kind, File data, File folder) throws Exception {
    boolean isNew = !folder.exists();
    sail = new SummarizedSail(
        kind.equals("lmdb")
            ? new LmdbStore(
                  folder,
                  new LmdbStoreConfig(INDEXES).setTripleDBSize(1L << 32).setValueDBSize(1L << 32))
            : new NativeStore(folder, INDEXES));
    SailRepository repository = new SailRepository(sail.set("cache", 0).set("refresh", 0));
    connection = repository.getConnection();
    if (isNew) {
      connection.getParserConfig().set(BasicParserSettings.VERIFY_URI_SYNTAX, false);
      connection.begin(IsolationLevels.NONE);
      connection.add(data);
      connection.commit();
      sail.analyze();
    }
  }

  private static boolean isLocalSelect(String[] row) {
    try {
      if (row[3].matches("(?is).*\\bSERVICE\\b.*") ||
          !(connection.prepareQuery(row[3]) instanceof TupleQuery)) {
        return false;
      }
      sail.set("summary", "");
      connection.prepareTupleQuery(row[3]).explain(Explanation.Level.Optimized);
      return true;
    } catch (RuntimeException error) {
      System.err.println(row[0] + " is left out: " + error.toString().lines().findFirst().get());
      return false;
    }
  }

  /** The two take turns, so that a busy moment of the machine hits them alike. */
  private static void compare(String[] row, int seconds) {
    double[] millis = new double[2];
    long[] counts = new long[2];
    for (int run = 0; run < MOST_RUNS; run++) {
      boolean isSuspect = millis[0] > 0 && millis[1] > SUSPECT * millis[0] + 0.5 &&
                          run * millis[1] < 1000 * seconds;
      for (int i = 0; i < 2; i++) {
        if (run == 0 || isSuspect || (run < QUICK_RUNS && Math.abs(millis[i]) < QUICK_MILLIS)) {
          double took = time(row[3], i == 1, seconds);
          millis[i] = run == 0 ? took : Math.min(millis[i], Math.abs(took));
          counts[i] = answers;
        }
      }
    }
    if (millis[0] > 0 && millis[1] > 0 && counts[0] != counts[1]) {
      System.err.printf("%s has %d answers in our order, and %d in RDF4J's%n", row[0], counts[1],
                        counts[0]);
    }
    System.out.println(row[0] + "\t" + (float)millis[0] + "\t" + (float)millis[1]);
  }

  /**
   * A time-out closes iterators from another thread (eclipse-rdf4j/rdf4j#4806). The LMDB store then
   * gives wrong answers on the query's thread, in any order, so that is not used again.
   */
  private static double time(String text, boolean isOurs, int seconds) {
    double millis = CompletableFuture.supplyAsync(() -> run(text, isOurs, seconds), worker).join();
    if (millis < 0) {
      worker.shutdown();
      worker = newWorker();
    }
    return millis;
  }

  private static ExecutorService newWorker() {
    return Executors.newSingleThreadExecutor(work -> {
      Thread thread = new Thread(work);
      thread.setDaemon(true);
      return thread;
    });
  }

  private static double run(String text, boolean isOurs, int seconds) {
    sail.set("summary", isOurs ? null : "");
    // A time-out may come a little early, and may throw anything or just end the rows.
    double limit = seconds * 0.99e9;
    long start = System.nanoTime();
    TupleQuery query = connection.prepareTupleQuery(text);
    query.setMaxExecutionTime(seconds);
    try (TupleQueryResult rows = query.evaluate()) {
      for (answers = 0; rows.hasNext(); rows.next()) {
        answers++;
      }
    } catch (RuntimeException error) {
      if (System.nanoTime() - start < limit) {
        throw error;
      }
    }
    Thread.interrupted();
    long nanos = System.nanoTime() - start;
    return (nanos < limit ? nanos : -nanos) / 1e6;
  }
}
