import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.QueryCancelledException;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.ResultSet;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2Factory;

/**
 * Times a workload on a TDB2 database, and prints each query's id and milliseconds. Arguments: the
 * database, the workload, the most answers of a query that is run, and the time-out in
 * milliseconds.
 */
public final class JenaBenchmark {
  private static final long WARM_UP_MILLIS = 30;

  /** A quick query is run several times, and its best time counts, as one pause would swamp it. */
  private static final long QUICK_MILLIS = 300;
  private static final int QUICK_RUNS = 5;

  private JenaBenchmark() {
  }

  public static void main(String[] arguments) throws Exception {
    Dataset dataset = TDB2Factory.connectDataset(arguments[0]);
    List<String[]> rows =
        Files.readAllLines(Path.of(arguments[1]))
            .stream()
            .skip(1)
            .map(line -> line.split("\t", 4))
            .filter(row -> Double.parseDouble(row[2]) <= Double.parseDouble(arguments[2]))
            .collect(Collectors.toList());
    Txn.executeRead(dataset, () -> {
      // Each run has other variables, so that it finds no plan in a cache.
      rows.forEach(row -> answers(dataset, row[3].replace(" ?", " ?warm"), WARM_UP_MILLIS));
      for (String[] row : rows) {
        double millis = Double.POSITIVE_INFINITY;
        long answers = 0;
        for (int run = 0; run == 0 || (run < QUICK_RUNS && millis < QUICK_MILLIS); run++) {
          long start = System.nanoTime();
          answers =
              answers(dataset, row[3].replace(" ?", " ?run" + run), Long.parseLong(arguments[3]));
          millis = Math.min(millis, (System.nanoTime() - start) / 1e6);
        }
        if (answers >= 0 && answers != Long.parseLong(row[2])) {
          throw new IllegalStateException(row[0] + " has " + answers + " answers, not " + row[2]);
        }
        System.out.println(row[0] + "\t" + millis + "\t" + (answers < 0 ? 1 : 0));
      }
    });
  }

  /** Counts them without fetching their text, which no order speeds up; -1 after a time-out. */
  private static long answers(Dataset dataset, String query, long millis) {
    try (QueryExecution execution = QueryExecution.dataset(dataset)
                                        .query(query)
                                        .timeout(millis, TimeUnit.MILLISECONDS)
                                        .build()) {
      long count = 0;
      for (ResultSet rows = execution.execSelect(); rows.hasNext(); rows.nextBinding()) {
        count++;
      }
      return count;
    } catch (QueryCancelledException timedOut) {
      return -1;
    }
  }
}
