import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.graph.GraphWrapper;
import org.apache.jena.sparql.util.Symbol;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2Factory;
import org.apache.jena.util.iterator.ExtendedIterator;

/**
 * Runs each line of a file as a query, without and with the plugin. It prints whether the answers
 * are the same in memory and on TDB2, their number, and the triples read from memory without and
 * with.
 */
public final class Compare {
  private static long triplesRead;

  private Compare() {
  }

  public static void main(String[] arguments) throws Exception {
    Graph graph = new GraphWrapper(RDFDataMgr.loadGraph(arguments[0])) {
      @Override
      public ExtendedIterator<Triple> find(Node subject, Node predicate, Node object) {
        return super.find(subject, predicate, object).filterKeep(triple -> ++triplesRead > 0);
      }
    };
    Dataset memory = DatasetFactory.wrap(DatasetGraphFactory.wrap(graph));
    Dataset disk = TDB2Factory.createDataset();
    Txn.executeWrite(disk, () -> RDFDataMgr.read(disk, arguments[0]));
    for (String query : Files.readAllLines(Path.of(arguments[2]))) {
      triplesRead = 0;
      List<String> expected = answers(memory, query, "");
      long without = triplesRead;
      boolean isSame =
          expected.equals(answers(memory, query, arguments[1])) &&
          Txn.calculateRead(
              disk, () -> answers(disk, query, "").equals(answers(disk, query, arguments[1])));
      System.out.println(isSame + " " + expected.size() + " " + without + " " +
                         (triplesRead - without));
    }
  }

  private static List<String> answers(Dataset dataset, String query, String summary) {
    List<String> rows = new ArrayList<>();
    try (QueryExecution execution = QueryExecution.dataset(dataset)
                                        .query(query)
                                        .set(Symbol.create("rdfcard:summary"), summary)
                                        .build()) {
      execution.execSelect().forEachRemaining(solution -> {
        TreeMap<String, Object> row = new TreeMap<>();
        solution.varNames().forEachRemaining(name -> row.put(name, solution.get(name)));
        row.keySet().retainAll(execution.getQuery().getResultVars());
        rows.add(row.toString());
      });
    }
    Collections.sort(rows);
    return rows;
  }
}
