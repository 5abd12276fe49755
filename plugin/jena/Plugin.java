package org.rdfcard.jena;

import org.apache.jena.query.Dataset;
import org.apache.jena.sparql.ARQConstants;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.optimize.Optimize;
import org.apache.jena.sparql.algebra.optimize.OptimizerStd;
import org.apache.jena.sparql.algebra.optimize.Rewrite;
import org.apache.jena.sparql.algebra.optimize.RewriteFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sparql.util.Symbol;
import org.apache.jena.sys.JenaSubsystemLifecycle;
import org.rdfcard.jvm.Freshness;
import org.rdfcard.jvm.NativeSummary;
import org.rdfcard.jvm.Refresh;
import org.rdfcard.jvm.Settings;
import org.rdfcard.jvm.SummaryFile;

/** Hooks rdfcard into Jena's optimizer as that starts: docs/engines.md. */
public final class Plugin implements JenaSubsystemLifecycle {
  /** After the stores, which set up their own hooks. */
  @Override
  public int level() {
    return 900;
  }

  @Override
  public void start() {
    RewriteFactory jenas = Optimize.getFactory();
    Optimize.setFactory(context -> op -> optimize(op, context, jenas.create(context)));
  }

  @Override
  public void stop() {
  }

  static Settings settingsOf(Context context) {
    return new Settings(name -> context.get(Symbol.create("rdfcard:" + name.key)));
  }

  private static Op optimize(Op op, Context context, Rewrite jenas) {
    Object current = context.get(ARQConstants.sysCurrentDataset);
    Store store = Store.of(current instanceof Dataset        ? ((Dataset)current).asDatasetGraph()
                           : current instanceof DatasetGraph ? (DatasetGraph)current
                                                             : null);
    Settings settings = settingsOf(context);
    String named = settings.text(Settings.Name.SUMMARY);
    String path = named != null ? named : store.ownSummary();
    if (path == null || path.isEmpty()) {
      return jenas.rewrite(op);
    }
    SummaryFile file = SummaryFile.at(path, settings.text(Settings.Name.INDEX, null));
    try (NativeSummary summary = file.current(named == null)) {
      String problem =
          summary == null                          ? null
          : jenas.getClass() == OptimizerStd.class ? findProblem(store, file, summary,
                                                                 named == null, settings)
                                                   : " is not used, since " +
                                                         jenas.getClass().getName() +
                                                         " replaces Jena's optimizer";
      if (problem != null) {
        file.warnOnce("stale", path + problem + "; Jena orders joins by itself");
      }
      return (summary == null || problem != null ? jenas
                                                 : new Optimizer(context, file, summary, store))
          .rewrite(op);
    }
  }

  private static String findProblem(Store store, SummaryFile file, NativeSummary summary,
                                    boolean isOwn, Settings settings) {
    try {
      if (isOwn) {
        Refresh.consider(store, file, summary, settings);
      }
      return isOwn || store.dataset == null ? null : Freshness.problem(summary, store, settings);
    } catch (RuntimeException error) {
      return " cannot be compared with the data: " + error.getMessage();
    }
  }
}
