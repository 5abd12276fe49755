package org.rdfcard.jena;

import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.store.NodeId;
import org.apache.jena.tdb2.store.nodetupletable.NodeTupleTable;

/** A quad in TDB2's numbers for terms. One of the default graph has three places. */
final class TdbQuad {
  static final int NO_SLOT = -1;

  final NodeTupleTable index;
  final boolean isUnion;
  final boolean isEmpty;

  /** By place: a constant or null, and a variable's slot in the row. */
  final NodeId[] constants;
  final int[] slots;

  /** Adds its variables to the list, whose places are the row's slots. */
  TdbQuad(DatasetGraphTDB store, Quad quad, List<Var> variables) {
    List<Node> nodes =
        List.of(quad.getGraph(), quad.getSubject(), quad.getPredicate(), quad.getObject())
            .subList(quad.isDefaultGraph() ? 1 : 0, 4);
    isUnion = quad.isUnionGraph();
    index = store.chooseNodeTupleTable(quad.getGraph());
    constants = new NodeId[nodes.size()];
    slots = new int[nodes.size()];
    boolean lacksTerm = false;
    for (int place = 0; place < constants.length; place++) {
      Node node = nodes.get(place);
      if (isUnion && place == 0) {
        constants[place] = NodeId.NodeIdAny;
      } else if (!node.isVariable()) {
        constants[place] = index.getNodeTable().getNodeIdForNode(node);
        lacksTerm |= NodeId.isDoesNotExist(constants[place]);
      } else if (!variables.contains(node)) {
        variables.add(Var.alloc(node));
      }
      slots[place] = constants[place] == null ? variables.indexOf(node) : NO_SLOT;
    }
    isEmpty = lacksTerm;
  }
}
