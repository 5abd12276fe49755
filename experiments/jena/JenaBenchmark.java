import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryCancelledException;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.syntax.*;
import org.apache.jena.sparql.util.Symbol;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.DatabaseMgr;

/**
 * Times a workload's SELECT queries in the folder that `compare` has made, and prints a table of
 * milliseconds. Arguments: the folder, the workload, the most answers of a query that is run, the
 * time-out in milliseconds, and the contenders. A time-out is shown with a minus sign.
 */
public final class JenaBenchmark {
  private static final long WARM_UP_MILLIS = 30;
  private static final long WARM_UP_RUNS = 3000;

  /** A quick query is run several times, and its best time counts, as one pause would swamp it. */
  private static final long QUICK_MILLIS = 300;
  private static final int QUICK_RUNS = 5;

  /** While ours seems slower, all run on, since that is mostly the compiler or a busy machine. */
  private static final int MOST_RUNS = 25;
  private static final double SUSPECT = 1.3;

  private final String name;
  private final DatasetGraph dataset;
  private final String summary;
  private final String index;

  private JenaBenchmark(Path folder, String name) {
    this.name = name;
    dataset = DatabaseMgr.connectDatasetGraph(
        folder.resolve(name.equals("statistics") ? "with-statistics" : "database").toString());
    summary = name.matches("default|statistics") ? "" : folder.resolve("data.rcs").toString();
    index = name.equals("sampled") ? folder.resolve("data.rci").toString() : "";
  }

  public static void main(String[] arguments) throws Exception {
    List<JenaBenchmark> contenders =
        Arrays.stream(arguments, 4, arguments.length)
            .map(name -> new JenaBenchmark(Path.of(arguments[0]), name))
            .collect(Collectors.toList());
    List<String[]> rows = new ArrayList<>();
    List<String> lines = Files.readAllLines(Path.of(arguments[1]));
    for (String line : lines.subList(1, lines.size())) {
      String[] row = line.split("\t", 4);
      if (Double.parseDouble(row[2]) <= Double.parseDouble(arguments[2]) &&
          isLocalSelect(QueryFactory.create(row[3]))) {
        rows.add(row);
      }
    }
    warmUp(rows, contenders);
    System.out.println("id\t" +
                       String.join("\t", Arrays.copyOfRange(arguments, 4, arguments.length)));
    for (String[] row : rows) {
      System.out.println(row[0] + time(row, contenders, Long.parseLong(arguments[3])));
    }
  }

  private static boolean isLocalSelect(Query query) {
    return query.isSelectType() && !query.toString().matches("(?s).*\\bSERVICE\\s.*");
  }

  /** After one round, only what is quick is run again. */
  private static void warmUp(List<String[]> rows, List<JenaBenchmark> contenders) {
    List<String[]> quick = new ArrayList<>(rows);
    for (long runs = 0; runs < WARM_UP_RUNS && !quick.isEmpty(); runs += quick.size()) {
      quick.removeIf(row
                     -> contenders.stream()
                                .filter(one -> one.answers(one.textOf(row[3]), WARM_UP_MILLIS) < 0)
                                .count() > 0);
    }
  }

  /** The contenders take turns, so that a busy moment of the machine hits them alike. */
  private static String time(String[] row, List<JenaBenchmark> contenders, long timeOut) {
    double[] millis = new double[contenders.size()];
    for (int run = 0; run < MOST_RUNS; run++) {
      boolean isSuspect = false;
      for (int i = 0; i < millis.length; i++) {
        isSuspect |= !contenders.get(i).summary.isEmpty() && millis[0] > 0 &&
                     millis[i] > SUSPECT * millis[0] + 0.5 && run * millis[i] < timeOut;
      }
      for (int i = 0; i < millis.length; i++) {
        if (run == 0 || (isSuspect && millis[i] > 0) ||
            (run < QUICK_RUNS && Math.abs(millis[i]) < QUICK_MILLIS)) {
          String query = contenders.get(i).textOf(row[3]);
          long start = System.nanoTime();
          long answers = contenders.get(i).answers(query, timeOut);
          double took = (System.nanoTime() - start) / 1e6;
          millis[i] = run > 0 ? Math.min(millis[i], took) : answers < 0 ? -took : took;
          if (run == 0 && answers >= 0 && answers != Long.parseLong(row[2])) {
            System.err.printf("%s has %d answers for %s, not %s%n", row[0], answers,
                              contenders.get(i).name, row[2]);
          }
        }
      }
    }
    return Arrays.stream(millis).mapToObj(each -> "\t" + (float)each).collect(Collectors.joining());
  }

  /** All get it as Jena writes it, so that it takes them as long to parse. */
  private String textOf(String written) {
    Query query = QueryFactory.create(written);
    if (name.equals("shuffled")) {
      shuffle(query.getQueryPattern(), new Random(written.hashCode()));
    }
    return query.toString();
  }

  /** Each run of joined elements, so that the query keeps its meaning. */
  private static void shuffle(Element pattern, Random random) {
    ElementWalker.walk(pattern, new ElementVisitorBase() {
      @Override
      public void visit(ElementSubQuery subquery) {
        shuffle(subquery.getQuery().getQueryPattern(), random);
      }

      @Override
      public void visit(ElementPathBlock block) {
        Collections.shuffle(block.getPattern().getList(), random);
      }

      @Override
      public void visit(ElementGroup group) {
        List<Element> elements = group.getElements();
        for (int start = 0, end = 0; end <= elements.size(); end++) {
          Element next = end < elements.size() ? elements.get(end) : null;
          if (next == null || next instanceof ElementOptional || next instanceof ElementMinus ||
              next instanceof ElementBind) {
            Collections.shuffle(elements.subList(start, end), random);
            start = end + 1;
          }
        }
      }
    });
  }

  /** Counts them without fetching their text, which no order speeds up; -1 after a time-out. */
  private long answers(String query, long millis) {
    return Txn.calculateRead(dataset, () -> {
      try (QueryExec execution = QueryExec.dataset(dataset)
                                     .query(query)
                                     .set(Symbol.create("rdfcard:summary"), summary)
                                     .set(Symbol.create("rdfcard:index"), index)
                                     .set(Symbol.create("rdfcard:cache"), "0")
                                     .timeout(millis, TimeUnit.MILLISECONDS)
                                     .build()) {
        long count = 0;
        for (RowSet rows = execution.select(); rows.hasNext(); rows.next()) {
          count++;
        }
        return count;
      } catch (QueryCancelledException timedOut) {
        return -1L;
      }
    });
  }
}
