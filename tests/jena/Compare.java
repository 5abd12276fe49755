import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.ARQ;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.engine.main.StageBuilder;
import org.apache.jena.sparql.engine.main.StageGenerator;
import org.apache.jena.sparql.graph.GraphWrapper;
import org.apache.jena.sparql.util.Symbol;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2;
import org.apache.jena.tdb2.TDB2Factory;
import org.apache.jena.util.iterator.ExtendedIterator;

/**
 * Takes DATA, SUMMARY and a file with a query on each line, perhaps with another text of it after a
 * tab. For each it prints the stores on which the plugin or that text changes the answers; their
 * number; the triples read from a Model without and with the plugin; and the patterns that another
 * extension's StageGenerator gets with it.
 */
public final class Compare {
  /** Far apart, so that a busy machine does not make a time-out look like other answers. */
  private static final long MOST_MILLIS_FOR_EXPECTED = 1500;
  private static final long MOST_MILLIS = 60_000;

  private static long triplesRead;
  private static long stages;

  private Compare() {
  }

  public static void main(String[] arguments) throws Exception {
    Graph graph = new GraphWrapper(ModelFactory.createDefaultModel().getGraph()) {
      @Override
      public ExtendedIterator<Triple> find(Node subject, Node predicate, Node object) {
        return super.find(subject, predicate, object).filterKeep(triple -> ++triplesRead > 0);
      }
    };
    Dataset model = DatasetFactory.wrap(DatasetGraphFactory.wrap(graph));
    StageGenerator jenas = StageBuilder.getGenerator();
    model.getContext().set(ARQ.stageGenerator, (StageGenerator)(pattern, rows, execution) -> {
      stages++;
      return jenas.execute(pattern, rows, execution);
    });
    Map<String, Dataset> stores =
        new TreeMap<>(Map.of("memory", DatasetFactory.createTxnMem(), "tdb2",
                             TDB2Factory.createDataset(), "union", TDB2Factory.createDataset()));
    stores.get("union").getContext().set(TDB2.symUnionDefaultGraph, true);
    stores.values().forEach(
        store -> Txn.executeWrite(store, () -> RDFDataMgr.read(store, arguments[0])));
    stores.get("memory").asDatasetGraph().getDefaultGraph().find().forEachRemaining(graph::add);
    for (String line : Files.readAllLines(Path.of(arguments[2]))) {
      String[] texts = line.split("\t");
      List<String> changed = new ArrayList<>();
      stores.forEach((name, store) -> Txn.executeRead(store, () -> {
        List<String> expected = answers(store, texts[0], "", MOST_MILLIS_FOR_EXPECTED);
        if (differs(expected, store, texts[0], arguments[1])) {
          changed.add(name);
        }
        if (texts.length > 1 && differs(expected, store, texts[1], "")) {
          changed.add(name + "-text");
        }
      }));
      triplesRead = 0;
      List<String> expected = answers(model, texts[0], "", MOST_MILLIS_FOR_EXPECTED);
      long without = triplesRead;
      stages = 0;
      if (differs(expected, model, texts[0], arguments[1])) {
        changed.add("model");
      }
      System.out.println(changed + "\t" + (expected == null ? -1 : expected.size()) + "\t" +
                         without + "\t" + (triplesRead - without) + "\t" + stages);
    }
  }

  /** Jena fails or takes too long on a few random queries by itself, and those have no answers. */
  private static boolean differs(List<String> expected, Dataset dataset, String query,
                                 String summary) {
    return expected != null && !expected.equals(answers(dataset, query, summary, MOST_MILLIS));
  }

  private static List<String> answers(Dataset dataset, String query, String summary, long millis) {
    List<String> rows = new ArrayList<>();
    try (QueryExecution execution = QueryExecution.dataset(dataset)
                                        .query(query)
                                        .timeout(millis)
                                        .set(Symbol.create("rdfcard:summary"), summary)
                                        .set(Symbol.create("rdfcard:drift"), 10)
                                        .set(Symbol.create("rdfcard:rowtime"), 0)
                                        .build()) {
      execution.execSelect().forEachRemaining(solution -> {
        TreeMap<String, Object> row = new TreeMap<>();
        solution.varNames().forEachRemaining(name -> row.put(name, solution.get(name)));
        row.keySet().retainAll(execution.getQuery().getResultVars());
        rows.add(row.toString());
      });
    } catch (RuntimeException failure) {
      return null;
    }
    Collections.sort(rows);
    return rows;
  }
}
