package org.rdfcard.jena;

import java.util.ArrayList;
import java.util.List;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.engine.iterator.QueryIter1;
import org.apache.jena.sparql.engine.iterator.QueryIterSingleton;
import org.apache.jena.tdb2.solver.BindingNodeId;
import org.apache.jena.tdb2.solver.BindingTDB;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.store.NodeId;
import org.apache.jena.tdb2.store.nodetable.NodeTable;

/**
 * Joins quads in the order given, by backtracking over TDB2's numbers for terms. Jena's own hash
 * join would fetch the terms of every row, which costs more than the look-ups that it saves.
 */
final class TdbJoin extends QueryIter1 {
  private static final int STEPS_BETWEEN_CHECKS = 1024;

  private final NodeTable nodes;
  private final List<Var> variables = new ArrayList<>();
  private final TdbPattern[] patterns;
  private final TdbRow row;

  /** It is never read. Asking it throws once the query is cancelled, in any release of Jena. */
  private final QueryIterator alarm;

  private BindingNodeId given;
  private int depth = -1;
  private int steps;
  private boolean hasRow;

  TdbJoin(QueryIterator input, List<Quad> quads, ExecutionContext execution) {
    super(input, execution);
    DatasetGraphTDB store = (DatasetGraphTDB)execution.getDataset();
    nodes = store.getTripleTable().getNodeTupleTable().getNodeTable();
    row = new TdbRow(4 * quads.size());
    patterns = new TdbPattern[quads.size()];
    for (int i = 0; i < patterns.length; i++) {
      patterns[i] = new TdbPattern(store, quads.get(i), variables, row);
    }
    alarm = QueryIterSingleton.create(BindingFactory.empty(), execution);
  }

  @Override
  protected boolean hasNextBinding() {
    while (!hasRow && (depth >= 0 || getInput().hasNext())) {
      if (++steps % STEPS_BETWEEN_CHECKS == 0) {
        alarm.hasNext();
      }
      if (depth < 0) {
        start(getInput().next());
      } else if (!patterns[depth].next()) {
        depth--;
      } else if (depth + 1 < patterns.length) {
        patterns[++depth].open();
      } else {
        hasRow = true;
      }
    }
    return hasRow;
  }

  /** TDB2 takes a variable for unbound unless the numbers have it. */
  private void start(Binding input) {
    given =
        input instanceof BindingTDB ? ((BindingTDB)input).getBindingId() : new BindingNodeId(input);
    if (!(input instanceof BindingTDB)) {
      input.forEach((variable, node) -> given.put(variable, nodes.getNodeIdForNode(node)));
    }
    for (int slot = 0; slot < variables.size(); slot++) {
      NodeId id = given.get(variables.get(slot));
      if (NodeId.isDoesNotExist(id)) {
        return;
      }
      row.isBound[slot] = id != null;
      row.values[slot] = id != null ? row.encode(id) : 0;
    }
    patterns[depth = 0].open();
  }

  @Override
  protected Binding moveToNextBinding() {
    BindingNodeId made = new BindingNodeId(given);
    for (int slot = 0; slot < variables.size(); slot++) {
      if (!given.containsKey(variables.get(slot))) {
        made.put(variables.get(slot), row.decode(row.values[slot]));
      }
    }
    hasRow = false;
    return new BindingTDB(made, nodes);
  }

  @Override
  protected void requestSubCancel() {
    alarm.cancel();
  }

  @Override
  protected void closeSubIterator() {
    alarm.close();
    for (TdbPattern pattern : patterns) {
      pattern.close();
    }
  }
}
