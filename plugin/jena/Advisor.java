package org.rdfcard.jena;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.engine.optimizer.reorder.ReorderProcIndexes;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sparql.util.Symbol;
import org.rdfcard.jvm.NativeSummary;

/** One version of the summary that a setting names, with the plans made from it. */
final class Advisor {
  private static final int CACHED_PLANS = 4096;
  private static final long NANOS_BETWEEN_LOOKS = 1_000_000_000L;
  private static final Map<List<String>, Advisor> CURRENT = new ConcurrentHashMap<>();

  private final String path;
  private final List<Object> version;
  private final NativeSummary summary;
  private final Freshness freshness = new Freshness();
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private volatile long lookedAt = System.nanoTime();

  private final Map<List<Node>, int[]> plans = new LinkedHashMap<>(16, 0.75f, true) {
    private static final long serialVersionUID = 1;

    @Override
    protected boolean removeEldestEntry(Map.Entry<List<Node>, int[]> eldest) {
      return size() > CACHED_PLANS;
    }
  };

  private Advisor(List<String> files) {
    path = files.get(0);
    version = versionOf(files);
    NativeSummary opened = null;
    try {
      opened = new NativeSummary(path, files.get(1));
    } catch (IOException error) {
      warnOnce("open", error.getMessage());
    }
    summary = opened;
  }

  /** The advisor for a query on this dataset, or null if Jena is to keep its own order. */
  static Advisor of(Context context, DatasetGraph dataset) {
    String path = setting(context, "summary");
    if (path == null) {
      return null;
    }
    Advisor advisor = CURRENT.compute(
        Arrays.asList(path, setting(context, "index")),
        (files, known) -> known == null || known.isReplaced(files) ? new Advisor(files) : known);
    if (advisor.summary == null) {
      return null;
    }
    try {
      String problem =
          advisor.freshness.problem(advisor.summary, dataset, setting(context, "drift"));
      if (problem == null) {
        return advisor;
      }
      advisor.warnOnce("stale", path + problem);
    } catch (IOException | RuntimeException error) {
      advisor.warnOnce("stale", path + " cannot be compared with the data: " + error);
    }
    return null;
  }

  private static String setting(Context context, String name) {
    Object value = context.get(Symbol.create("rdfcard:" + name));
    String text = value != null ? value.toString() : System.getProperty("rdfcard." + name);
    text = text != null ? text : System.getenv("RDFCARD_" + name.toUpperCase(Locale.ROOT));
    return text == null || text.isEmpty() ? null : text;
  }

  private static List<Object> versionOf(List<String> files) {
    List<Object> version = new ArrayList<>();
    for (String file : files) {
      try {
        BasicFileAttributes facts = Files.readAttributes(new File(String.valueOf(file)).toPath(),
                                                         BasicFileAttributes.class);
        version.add(Arrays.asList(facts.fileKey(), facts.lastModifiedTime(), facts.size()));
      } catch (IOException | InvalidPathException missing) {
        version.add(null);
      }
    }
    return version;
  }

  private boolean isReplaced(List<String> files) {
    if (System.nanoTime() - lookedAt < NANOS_BETWEEN_LOOKS) {
      return false;
    }
    lookedAt = System.nanoTime();
    return !version.equals(versionOf(files));
  }

  /** To standard error, as Debian's Jena has no logger that would show it. */
  private void warnOnce(String topic, String message) {
    if (warned.add(topic)) {
      System.err.println("rdfcard: warning: " + message + "; Jena orders joins by itself");
    }
  }

  /** The order for a pattern under this scope, or null if there is none. */
  int[] order(BasicPattern pattern, Scope scope) {
    if (pattern.size() < 2 || pattern.size() > NativeSummary.MOST_PATTERNS) {
      return null;
    }
    try {
      List<Node> key = keyOf(pattern, scope);
      int[] order;
      synchronized (plans) {
        order = plans.get(key);
      }
      if (order == null) {
        order = summary.order(Nodes.terms(key));
        // The pattern comes back in its new order when it is executed.
        List<Node> ordered = keyOf(new ReorderProcIndexes(order).reorder(pattern), scope);
        synchronized (plans) {
          plans.put(ordered, IntStream.range(0, order.length).toArray());
          plans.put(key, order);
        }
      }
      return order;
    } catch (IOException error) {
      warnOnce("plan", error.getMessage());
      return null;
    }
  }

  private List<Node> keyOf(BasicPattern pattern, Scope scope) throws IOException {
    List<Node> key = new ArrayList<>();
    for (Triple triple : pattern) {
      for (Node node : List.of(triple.getSubject(), triple.getPredicate(), triple.getObject())) {
        Node value = scope.valueOf(node);
        // Jena may match a term that the summary lacks: a new one, or an equal value.
        boolean isUsable = value.isVariable() || summary.has(Nodes.terms(List.of(value)));
        key.add(isUsable ? value : NodeFactory.createBlankNode(node.toString()));
      }
    }
    return key;
  }
}
