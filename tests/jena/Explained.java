import org.apache.jena.query.ARQ;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.mgt.Explain;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2Factory;

/**
 * Takes DATA and queries. It runs each on TDB2, logs its plan, and prints its number of answers.
 */
public final class Explained {
  private Explained() {
  }

  public static void main(String[] arguments) {
    Dataset store = TDB2Factory.createDataset();
    Txn.executeWrite(store, () -> RDFDataMgr.read(store, arguments[0]));
    store.getContext().set(ARQ.symLogExec, Explain.InfoLevel.INFO);
    Txn.executeRead(store, () -> {
      for (int i = 1; i < arguments.length; i++) {
        try (QueryExecution execution = QueryExecution.dataset(store).query(arguments[i]).build()) {
          System.out.println(ResultSetFormatter.consume(execution.execSelect()));
        }
      }
    });
  }
}
