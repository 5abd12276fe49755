package org.rdfcard.jena;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;

/** The variables that are bound where a pattern runs, with their values where those are known. */
final class Scope {
  static final Scope EMPTY = new Scope(Map.of());

  private final Map<Node, Node> values;

  private Scope(Map<Node, Node> values) {
    this.values = values;
  }

  /** Node.ANY for a variable that is bound to who knows what, and the node itself if unbound. */
  Node valueOf(Node node) {
    return values.getOrDefault(node, node);
  }

  Scope with(Var variable, Node value) {
    Map<Node, Node> more = new HashMap<>(values);
    more.merge(variable, value, (known, added) -> known == Node.ANY ? added : known);
    return new Scope(more);
  }

  Scope with(Collection<? extends Node> variables) {
    Map<Node, Node> more = new HashMap<>(values);
    variables.forEach(variable -> more.putIfAbsent(variable, Node.ANY));
    return new Scope(more);
  }

  /** Just these variables, which are all bound. */
  Scope only(Collection<? extends Node> variables) {
    Map<Node, Node> kept = new HashMap<>();
    variables.forEach(variable -> kept.put(variable, values.getOrDefault(variable, Node.ANY)));
    return new Scope(kept);
  }

  /** What holds after either of two branches. */
  Scope or(Scope other) {
    Map<Node, Node> common = new HashMap<>(values);
    common.keySet().retainAll(other.values.keySet());
    common.replaceAll(
        (variable, value) -> value.equals(other.valueOf(variable)) ? value : Node.ANY);
    return new Scope(common);
  }
}
