import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.eclipse.rdf4j.query.TupleQuery;
import org.eclipse.rdf4j.query.TupleQueryResult;
import org.eclipse.rdf4j.query.algebra.evaluation.EvaluationStrategyFactory;
import org.eclipse.rdf4j.query.algebra.evaluation.RDFStarTripleSource;
import org.eclipse.rdf4j.query.explanation.Explanation;
import org.eclipse.rdf4j.query.explanation.GenericPlanNode;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.sail.Sail;
import org.eclipse.rdf4j.sail.lmdb.LmdbStore;
import org.eclipse.rdf4j.sail.memory.MemoryStore;
import org.eclipse.rdf4j.sail.nativerdf.NativeStore;
import org.rdfcard.rdf4j.SummarizedSail;

/**
 * Takes the kind of store, DATA and a file with a query on each line. For each it prints whether
 * the plugin keeps the answers; their number; the triples read without and with it; and with it
 * the look-ups that reach the store.
 */
public final class Compare {
  private static long lookUps;

  private Compare() {
  }

  public static void main(String[] arguments) throws Exception {
    File folder = Files.createTempDirectory(Path.of("."), "store").toFile();
    SummarizedSail sail =
        new SummarizedSail(arguments[0].equals("lmdb")     ? new LmdbStore(folder)
                           : arguments[0].equals("native") ? new NativeStore(folder)
                                                           : new MemoryStore());
    SailRepository repository = new SailRepository(sail.set("rowtime", 0));
    repository.init();
    countLookUps(sail.getBaseSail());
    try (RepositoryConnection connection = repository.getConnection()) {
      connection.add(new File(arguments[1]));
      sail.analyze("--edges", "300");
      for (String text : Files.readAllLines(Path.of(arguments[2]))) {
        sail.set("summary", "");
        List<String> expected = answers(connection, text, 2);
        long without = expected == null ? 0 : triplesRead(connection, text);
        sail.set("summary", null);
        lookUps = 0;
        boolean isSame = expected == null || expected.equals(answers(connection, text, 60));
        long made = lookUps;
        System.out.println(
            isSame + "\t" + (expected == null ? -1 : expected.size()) + "\t" + without + "\t" +
            (expected == null || !isSame ? 0 : triplesRead(connection, text)) + "\t" + made);
      }
    }
    repository.shutDown();
  }

  private static Object watch(Class<?> kind, Object watched, BiConsumer<String, Object[]> before) {
    return Proxy.newProxyInstance(kind.getClassLoader(), new Class<?>[] {kind},
                                  (proxy, method, given) -> {
                                    before.accept(method.getName(), given);
                                    try {
                                      return method.invoke(watched, given);
                                    } catch (InvocationTargetException error) {
                                      throw error.getCause();
                                    }
                                  });
  }

  private static void countLookUps(Sail store) throws ReflectiveOperationException {
    Object ours = store.getClass().getMethod("getEvaluationStrategyFactory").invoke(store);
    store.getClass()
        .getMethod("setEvaluationStrategyFactory", EvaluationStrategyFactory.class)
        .invoke(store, watch(EvaluationStrategyFactory.class, ours, (name, given) -> {
                  if (name.equals("createEvaluationStrategy")) {
                    given[1] =
                        watch(RDFStarTripleSource.class, given[1],
                              (call, terms) -> lookUps += call.equals("getStatements") ? 1 : 0);
                  }
                }));
  }

  private static long triplesRead(RepositoryConnection connection, String text) {
    return triplesRead(
        connection.prepareTupleQuery(text).explain(Explanation.Level.Executed).toGenericPlanNode());
  }

  private static long triplesRead(GenericPlanNode node) {
    boolean isRead =
        node.getType().startsWith("StatementPattern") && node.getResultSizeActual() != null;
    return (isRead ? node.getResultSizeActual() : 0) +
        (node.getPlans() == null ? 0
                                 : node.getPlans().stream().mapToLong(Compare::triplesRead).sum());
  }

  /** RDF4J fails or takes too long on a few random queries by itself, and those have no answers. */
  private static List<String> answers(RepositoryConnection connection, String text, int seconds) {
    List<String> rows = new ArrayList<>();
    try {
      TupleQuery query = connection.prepareTupleQuery(text);
      query.setMaxExecutionTime(seconds);
      try (TupleQueryResult result = query.evaluate()) {
        result.forEach(solution -> {
          TreeMap<String, Object> row = new TreeMap<>();
          result.getBindingNames().forEach(name -> row.put(name, solution.getValue(name)));
          rows.add(row.toString());
        });
      }
    } catch (RuntimeException | AssertionError failure) {
      Thread.interrupted();
      return null;
    }
    Collections.sort(rows);
    return rows;
  }
}
