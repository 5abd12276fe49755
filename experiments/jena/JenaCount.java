import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.jena.query.ARQ;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.engine.ref.QueryEngineRef;

/**
 * Prints a workload with Jena's counts in place of its own. Arguments: the data, the workload, and
 * optionally "reference" for the engine that follows the standard to the letter, slowly.
 */
public final class JenaCount {
  private JenaCount() {
  }

  public static void main(String[] arguments) throws Exception {
    // This store tells terms apart as RDF does; the plain one matches equal values.
    Dataset dataset = DatasetFactory.createTxnMem();
    RDFDataMgr.read(dataset, arguments[0]);
    if (arguments.length > 2) {
      ARQ.getContext().set(ARQ.optimization, false);
      QueryEngineRef.register();
    }
    List<String> lines = Files.readAllLines(Path.of(arguments[1]));
    System.out.println(lines.get(0));
    for (String line : lines.subList(1, lines.size())) {
      String[] row = line.split("\t", 4);
      row[2] = Long.toString(count(dataset, QueryFactory.create(row[3])));
      System.out.println(String.join("\t", row));
    }
  }

  private static long count(Dataset dataset, Query query) {
    try (QueryExecution execution = QueryExecution.dataset(dataset).query(query).build()) {
      if (query.isAskType()) {
        return execution.execAsk() ? 1 : 0;
      }
      return query.isConstructType() ? execution.execConstruct().size()
                                     : ResultSetFormatter.consume(execution.execSelect());
    }
  }
}
