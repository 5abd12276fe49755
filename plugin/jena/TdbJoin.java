package org.rdfcard.jena;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.iterator.QueryIter1;
import org.apache.jena.tdb2.solver.BindingNodeId;
import org.apache.jena.tdb2.solver.BindingTDB;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.store.NodeId;
import org.apache.jena.tdb2.store.nodetable.NodeTable;

/**
 * Joins quads in the order given, on TDB2's numbers for terms. Jena's own hash join would fetch the
 * terms of every row, which costs more than the look-ups that it saves.
 */
final class TdbJoin extends QueryIter1 {
  private final NodeTable nodes;
  private final List<Var> variables = new ArrayList<>();
  private final List<TdbOperand.Plan> plans = new ArrayList<>();
  private final TdbCodec codec = new TdbCodec();
  private final TdbEffort effort;
  private final long[] row;

  /** By the variables that a row of the input binds, which may vary after an OPTIONAL. */
  private final Map<BitSet, TdbLoops> joins = new HashMap<>();

  /** Of the input's latest row. */
  private BindingNodeId given;
  private BitSet bound;
  private TdbLoops matches;

  private boolean hasRow;

  /** Each of the sides is in the order in which it is joined on its own. */
  TdbJoin(QueryIterator input, List<Quad> quads, List<List<Triple>> sides,
          ExecutionContext execution) {
    super(input, execution);
    DatasetGraphTDB store = (DatasetGraphTDB)execution.getDataset();
    nodes = store.getTripleTable().getNodeTupleTable().getNodeTable();
    List<TdbQuad> numbered = new ArrayList<>();
    List<Triple> triples = new ArrayList<>();
    for (Quad quad : quads) {
      numbered.add(new TdbQuad(store, quad, variables));
      triples.add(quad.asTriple());
    }
    for (int first = 0, end = 0; first < quads.size(); first = end) {
      List<Triple> side = sideAt(triples.subList(first, triples.size()), sides);
      end = first + Math.max(side.size(), 1);
      List<TdbQuad> alone = new ArrayList<>();
      for (Triple triple : side) {
        alone.add(numbered.get(first + triples.subList(first, end).indexOf(triple)));
      }
      plans.add(side.isEmpty() ? TdbOperand.Plan.toLookUp(numbered.get(first))
                               : TdbOperand.Plan.toHash(numbered.subList(first, end), alone));
    }
    row = new long[variables.size()];
    effort = new TdbEffort(execution);
  }

  /** The side that the triples start with, or none. Jena may have rewritten a side. */
  private static List<Triple> sideAt(List<Triple> triples, List<List<Triple>> sides) {
    for (List<Triple> side : sides) {
      Set<Triple> distinct = new HashSet<>(side);
      if (distinct.size() == side.size() && side.size() <= triples.size() &&
          distinct.equals(new HashSet<>(triples.subList(0, side.size())))) {
        return side;
      }
    }
    return List.of();
  }

  @Override
  protected boolean hasNextBinding() {
    while (!hasRow && (matches != null || getInput().hasNext())) {
      matches = matches != null ? matches : start(getInput().next());
      hasRow = matches != null && matches.next();
      matches = hasRow ? matches : null;
    }
    return hasRow;
  }

  /** Null if there is no match. TDB2 takes a variable for unbound unless the numbers have it. */
  private TdbLoops start(Binding input) {
    given =
        input instanceof BindingTDB ? ((BindingTDB)input).getBindingId() : new BindingNodeId(input);
    if (!(input instanceof BindingTDB)) {
      input.forEach((variable, node) -> given.put(variable, nodes.getNodeIdForNode(node)));
    }
    bound = new BitSet();
    for (int slot = 0; slot < row.length; slot++) {
      NodeId id = given.get(variables.get(slot));
      if (NodeId.isDoesNotExist(id)) {
        return null;
      }
      bound.set(slot, id != null);
      row[slot] = id != null ? codec.encode(id) : 0;
    }
    TdbLoops join =
        joins.computeIfAbsent(bound, key -> new TdbLoops(plans, row, (BitSet)key.clone(), effort));
    return join.open() ? join : null;
  }

  @Override
  protected Binding moveToNextBinding() {
    BindingNodeId made = new BindingNodeId(given);
    for (int slot = bound.nextClearBit(0); slot < row.length; slot = bound.nextClearBit(slot + 1)) {
      made.put(variables.get(slot), codec.decode(row[slot]));
    }
    hasRow = false;
    return new BindingTDB(made, nodes);
  }

  @Override
  protected void requestSubCancel() {
    effort.alarm.cancel();
  }

  @Override
  protected void closeSubIterator() {
    effort.alarm.close();
    joins.values().forEach(TdbLoops::close);
  }
}
