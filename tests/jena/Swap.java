import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.RDFDataMgr;

/**
 * Takes DATA, QUERY and any sets of ADDED, SUMMARY and INDEX. It prints the query's answers; then
 * for each set, it adds the triples, moves the files over those in use, and prints them again.
 */
public final class Swap {
  private static final long MILLIS_TO_NOTICE = 1100;

  private Swap() {
  }

  public static void main(String[] arguments) throws Exception {
    Dataset dataset = RDFDataMgr.loadDataset(arguments[0]);
    print(dataset, arguments[1]);
    for (int i = 2; i < arguments.length; i += 3) {
      RDFDataMgr.read(dataset, arguments[i]);
      Files.move(Path.of(arguments[i + 1]), Path.of(System.getenv("RDFCARD_SUMMARY")),
                 StandardCopyOption.ATOMIC_MOVE);
      Files.move(Path.of(arguments[i + 2]), Path.of(System.getenv("RDFCARD_INDEX")),
                 StandardCopyOption.ATOMIC_MOVE);
      Thread.sleep(MILLIS_TO_NOTICE);
      print(dataset, arguments[1]);
      if (Files.readString(Path.of("/proc/self/maps")).contains(".rci (deleted)")) {
        throw new IllegalStateException("the old index is still mapped");
      }
    }
  }

  private static void print(Dataset dataset, String query) {
    try (QueryExecution execution = QueryExecution.dataset(dataset).query(query).build()) {
      ResultSetFormatter.outputAsTSV(System.out, execution.execSelect());
    }
    System.out.println();
  }
}
