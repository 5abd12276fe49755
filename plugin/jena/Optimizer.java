package org.rdfcard.jena;

import java.util.Map;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.TransformCopy;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.optimize.OptimizerStd;
import org.apache.jena.sparql.engine.optimizer.reorder.ReorderProcIndexes;
import org.apache.jena.sparql.util.Context;

/** Jena's optimizer, but each pattern is ordered while it is whole, before filters cut it up. */
final class Optimizer extends OptimizerStd {
  private final Advisor advisor;

  Optimizer(Context context, Advisor advisor) {
    super(context);
    this.advisor = advisor;
  }

  @Override
  protected Op transformReorder(Op op) {
    return op;
  }

  @Override
  protected Op transformFilterPlacement(Op op) {
    Map<OpBGP, Scope> scopes = Scopes.of(op);
    Op ordered = apply(new TransformCopy() {
      @Override
      public Op transform(OpBGP block) {
        int[] order = advisor.order(block.getPattern(), scopes.getOrDefault(block, Scope.EMPTY));
        return order == null ? block
                             : new OpBGP(new ReorderProcIndexes(order).reorder(block.getPattern()));
      }
    }, op);
    return super.transformFilterPlacement(ordered);
  }
}
