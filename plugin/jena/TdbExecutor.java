package org.rdfcard.jena;

import java.util.ArrayList;
import java.util.List;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpQuadPattern;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.main.QC;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.tdb2.solver.OpExecutorTDB2;
import org.apache.jena.tdb2.solver.QC2;
import org.apache.jena.tdb2.store.DatasetGraphTDB;

/** TDB2's executor, but for each run of single quads in a sequence, which is one TdbJoin. */
final class TdbExecutor extends OpExecutorTDB2 {
  private final List<List<Triple>> sides;

  private TdbExecutor(ExecutionContext execution, List<List<Triple>> sides) {
    super(execution);
    this.sides = sides;
  }

  /** Another extension's executor must stay, and so must a filter that hides quads. */
  static boolean canServe(Context context) {
    return QC.getFactory(context) == OpExecFactoryTDB && QC2.getFilter(context) == null;
  }

  static void install(Context context, List<List<Triple>> sides) {
    QC.setFactory(context, execution -> new TdbExecutor(execution, sides));
  }

  @Override
  protected QueryIterator execute(OpSequence sequence, QueryIterator input) {
    QueryIterator rows = input;
    List<Quad> run = new ArrayList<>();
    for (Op op : sequence.getElements()) {
      Quad quad = execCxt.getDataset() instanceof DatasetGraphTDB ? quadOf(op) : null;
      if (quad != null) {
        run.add(quad);
      } else {
        rows = exec(op, join(rows, run));
        run.clear();
      }
    }
    return join(rows, run);
  }

  private QueryIterator join(QueryIterator rows, List<Quad> run) {
    return run.isEmpty() ? rows : new TdbJoin(rows, run, sides, execCxt);
  }

  private static Quad quadOf(Op op) {
    if (!(op instanceof OpQuadPattern) || ((OpQuadPattern)op).getBasicPattern().size() != 1) {
      return null;
    }
    Quad quad = ((OpQuadPattern)op).getPattern().get(0);
    return Terms.hasPattern(quad.getGraph(), quad.getSubject(), quad.getPredicate(),
                            quad.getObject())
        ? null
        : quad;
  }
}
