package org.rdfcard.jena;

import org.apache.jena.query.ARQ;
import org.apache.jena.query.Dataset;
import org.apache.jena.sparql.ARQConstants;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.optimize.Optimize;
import org.apache.jena.sparql.algebra.optimize.RewriteFactory;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.main.StageBuilder;
import org.apache.jena.sparql.engine.main.StageGenerator;
import org.apache.jena.sparql.engine.main.StageGeneratorGeneric;
import org.apache.jena.sparql.engine.optimizer.reorder.ReorderLib;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sys.JenaSubsystemLifecycle;
import org.apache.jena.tdb2.sys.SystemTDB;

/** Hooks rdfcard into Jena as that starts: docs/engines.md. */
public final class Plugin implements JenaSubsystemLifecycle {
  /** After the stores, which set up their own hooks. */
  @Override
  public int level() {
    return 900;
  }

  @Override
  public void start() {
    RewriteFactory jenas = Optimize.getFactory();
    Optimize.setFactory(context -> op -> {
      Advisor advisor = Advisor.of(context, datasetOf(context));
      Op optimized =
          (advisor == null ? jenas.create(context) : new Optimizer(context, advisor)).rewrite(op);
      ExecutionOrder.expect(optimized, advisor);
      return optimized;
    });
    SystemTDB.setDefaultReorderTransform(
        new ExecutionOrder(SystemTDB.getDefaultReorderTransform()));
    StageBuilder.setGenerator(ARQ.getContext(),
                              new InMemory(StageBuilder.chooseStageGenerator(ARQ.getContext())));
  }

  private static DatasetGraph datasetOf(Context context) {
    Object dataset = context.get(ARQConstants.sysCurrentDataset);
    if (dataset instanceof Dataset) {
      return ((Dataset)dataset).asDatasetGraph();
    }
    return dataset instanceof DatasetGraph ? (DatasetGraph)dataset : null;
  }

  @Override
  public void stop() {
  }

  private static final class InMemory extends StageGeneratorGeneric {
    private final ExecutionOrder order = new ExecutionOrder(ReorderLib.fixed());
    private final StageGenerator jenas;

    InMemory(StageGenerator jenas) {
      this.jenas = jenas;
    }

    @Override
    public QueryIterator execute(BasicPattern pattern, QueryIterator input,
                                 ExecutionContext context) {
      boolean isOnDisk =
          context.getActiveGraph().getClass().getName().startsWith("org.apache.jena.tdb");
      return isOnDisk ? jenas.execute(pattern, input, context)
                      : execute(pattern, order, input, context);
    }
  }
}
