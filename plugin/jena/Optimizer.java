package org.rdfcard.jena;

import java.io.IOException;
import java.util.Collections;
import java.util.Set;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.ARQ;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.TransformCopy;
import org.apache.jena.sparql.algebra.Transformer;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.algebra.optimize.OptimizerStd;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.mgt.Explain;
import org.apache.jena.sparql.util.Context;
import org.rdfcard.jvm.NativeSummary;
import org.rdfcard.jvm.Order;
import org.rdfcard.jvm.Request;
import org.rdfcard.jvm.Settings;
import org.rdfcard.jvm.SummaryFile;

/**
 * Jena's optimizer, with our order put in while the algebra is still that of the standard. Jena
 * then chooses its operators and places the filters.
 */
final class Optimizer extends OptimizerStd {
  private static final double NANOS_PER_ROW = 800;
  private static final double LEAST_COST_TO_HASH = 500;

  /** A store reorders a pattern of several triples as it runs it, but not a sequence. */
  private final TransformCopy splitting = new TransformCopy() {
    @Override
    public Op transform(OpBGP block) {
      OpSequence sequence = OpSequence.create();
      block.getPattern().forEach(triple -> {
        BasicPattern one = new BasicPattern();
        one.add(triple);
        sequence.add(new OpBGP(one));
      });
      return sequence.size() > 1 && Collections.disjoint(unordered, block.getPattern().getList())
          ? sequence
          : block;
    }
  };

  private final Context context;
  private final SummaryFile file;
  private final NativeSummary summary;
  private final Store store;
  private boolean isChanged;
  private Set<Triple> unordered;

  Optimizer(Context context, SummaryFile file, NativeSummary summary, Store store) {
    super(context);
    this.context = context;
    this.file = file;
    this.summary = summary;
    this.store = store;
  }

  @Override
  public Op rewrite(Op op) {
    Op optimized = super.rewrite(op);
    return isChanged ? Transformer.transformSkipService(splitting, optimized) : optimized;
  }

  @Override
  protected Op transformReorder(Op op) {
    return isChanged ? op : super.transformReorder(op);
  }

  private Order plan(Translation translation) throws IOException {
    Request request = translation.request;
    Graph graph = store.defaultGraph(context);
    Settings settings = Plugin.settingsOf(context);
    request.rowTime = settings.number(Settings.Name.ROWTIME, NANOS_PER_ROW);
    request.matchesValues = store.mayMatchValues();
    request.hashesTriples = store.isTdb2 && graph != null && TdbExecutor.canServe(context);
    request.mostSideRows = request.hashesTriples ? TdbOperand.MOST_SIDE_ROWS : 0;
    request.bindsEqualities = true;
    request.scanner = graph == null ? null : new Scans(graph, translation.triples);
    return summary.order(request, settings);
  }

  /** By now paths are spelt out, and property functions are told from triples. */
  @Override
  protected Op transformFilterConjunction(Op op) {
    Op given = super.transformFilterConjunction(op);
    try {
      Translation translation = new Translation(given);
      unordered = translation.unordered;
      Order order = translation.hasChoice() ? plan(translation) : null;
      isChanged = order != null && !order.mustStay() &&
                  (order.isChanged() || translation.hasLateTable ||
                   (translation.request.hashesTriples && order.cost() > LEAST_COST_TO_HASH));
      if (isChanged && translation.request.hashesTriples) {
        TdbExecutor.install(context, translation.sides(order));
      }
      if (Explain.explaining(Explain.InfoLevel.INFO, ARQ.getExecLogger(), context)) {
        Explain.explain(context, "rdfcard: %s",
                        isChanged ? translation.describe(order) : "Jena's own order is kept");
      }
      return isChanged ? translation.rebuild(order) : given;
    } catch (IOException | RuntimeException error) {
      file.warnOnce("plan",
                    "a query cannot be planned, so Jena orders its joins: " + error.getMessage());
      isChanged = false;
      return given;
    }
  }
}
