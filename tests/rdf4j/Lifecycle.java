import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.eclipse.rdf4j.model.Model;
import org.eclipse.rdf4j.model.util.Values;
import org.eclipse.rdf4j.query.QueryLanguage;
import org.eclipse.rdf4j.query.explanation.Explanation;
import org.eclipse.rdf4j.query.parser.QueryParserUtil;
import org.eclipse.rdf4j.repository.Repository;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.config.RepositoryConfigUtil;
import org.eclipse.rdf4j.repository.manager.LocalRepositoryManager;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.rio.RDFFormat;
import org.eclipse.rdf4j.rio.Rio;
import org.rdfcard.rdf4j.SummarizedSail;

/** Takes a repository's configuration, and prints what the plugin knows as the data changes. */
public final class Lifecycle {
  private static final String QUERY = "SELECT * { ?a <x:p> ?b . ?b <x:q> ?c }";
  private static Repository repository;

  private Lifecycle() {
  }

  public static void main(String[] arguments) throws Exception {
    LocalRepositoryManager manager = new LocalRepositoryManager(new File("server"));
    Model model = Rio.parse(Files.newInputStream(Path.of(arguments[0])), RDFFormat.TURTLE);
    manager.addRepositoryConfig(RepositoryConfigUtil.getRepositoryConfig(model, "trains"));
    try {
      repository = manager.getRepository("trains");
      SummarizedSail sail = (SummarizedSail)((SailRepository)repository).getSail();
      add(0, 70);
      await("made", () -> explainedRows() == 70);
      System.out.println(
          "statistics " +
          sail.getEvaluationStatistics().getCardinality(
              QueryParserUtil.parseQuery(QueryLanguage.SPARQL, QUERY, null).getTupleExpr()));
      sail.set("refresh", 0);
      add(70, 300);
      await("stale", () -> explainedRows() < 0);
      sail.set("refresh", 0.1);
      await("refreshed", () -> explainedRows() == 300);
      Files.writeString(Path.of("bad.rcs"), "no summary");
      sail.set("summary", "bad.rcs");
      await("corrupt", () -> explainedRows() < 0);
    } finally {
      manager.shutDown();
    }
  }

  private static void add(int from, int to) {
    try (RepositoryConnection connection = repository.getConnection()) {
      connection.begin();
      for (int i = from; i < to; i++) {
        connection.add(connection.getValueFactory().createBNode("a b" + i), Values.iri("x:p"),
                       Values.iri("x:b" + i));
        connection.add(Values.iri("x:b" + i), Values.iri("x:q"), Values.literal("\"\n\u00e9", "en"),
                       Values.iri("x:g"));
      }
      connection.commit();
    }
  }

  /** Those of the join, for which RDF4J itself has none. */
  private static long explainedRows() {
    try (RepositoryConnection connection = repository.getConnection()) {
      Double rows = connection.prepareTupleQuery(QUERY)
                        .explain(Explanation.Level.Optimized)
                        .toGenericPlanNode()
                        .getPlans()
                        .get(1)
                        .getResultSizeEstimate();
      return rows == null ? -1 : Math.round(rows);
    }
  }

  private static void await(String state, BooleanSupplier holds) throws InterruptedException {
    for (int tries = 0; !holds.getAsBoolean(); tries++) {
      if (tries == 600) {
        throw new IllegalStateException("never " + state + ": " + explainedRows());
      }
      Thread.sleep(100);
    }
    System.out.println(state);
  }
}
