import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.rdf4j.query.explanation.Explanation;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.sail.nativerdf.NativeStore;
import org.rdfcard.rdf4j.SummarizedSail;

/** Loads DATA into a native store of RDF4J in FOLDER, and explains QUERY. */
public final class Trains {
  private Trains() {
  }

  public static void main(String[] arguments) throws Exception {
    File folder = new File(arguments[1]);
    SummarizedSail sail = new SummarizedSail(new NativeStore(folder));
    SailRepository repository = new SailRepository(sail);
    try (RepositoryConnection connection = repository.getConnection()) {
      connection.add(new File(arguments[0]));
      sail.analyze();
      String query = Files.readString(Path.of(arguments[2]));
      System.out.println(connection.prepareTupleQuery(query).explain(Explanation.Level.Executed));
    } finally {
      repository.shutDown();
    }
  }
}
