package org.rdfcard.jena;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.engine.optimizer.reorder.ReorderProc;
import org.apache.jena.sparql.engine.optimizer.reorder.ReorderProcIndexes;
import org.apache.jena.sparql.engine.optimizer.reorder.ReorderTransformation;

/**
 * Orders a pattern as it is about to run. Jena shows it with the first input row filled in, and
 * under OPTIONAL does so for every row. One row may be untypical, and planning for each is too
 * slow. So the pattern is matched with the one in the query, which tells the bound variables from
 * the constants.
 */
final class ExecutionOrder implements ReorderTransformation {
  private static final int REMEMBERED_PATTERNS = 1024;

  private static final class Template {
    final Map<List<Node>, int[]> orders = new HashMap<>();
    BasicPattern pattern;
    Scope scope;
    Advisor advisor;
  }

  /** The most recently used first. */
  private static final LinkedList<Template> TEMPLATES = new LinkedList<>();

  private final ReorderTransformation jenas;

  ExecutionOrder(ReorderTransformation jenas) {
    this.jenas = jenas;
  }

  /** Announces the patterns of a query that is about to run. The advisor may be null. */
  static void expect(Op op, Advisor advisor) {
    Scopes.of(op).forEach((block, scope) -> {
      Template template = new Template();
      template.pattern = block.getPattern();
      template.scope = scope;
      template.advisor = advisor;
      synchronized (TEMPLATES) {
        TEMPLATES.addFirst(template);
        if (TEMPLATES.size() > REMEMBERED_PATTERNS) {
          TEMPLATES.removeLast();
        }
      }
    });
  }

  @Override
  public BasicPattern reorder(BasicPattern pattern) {
    return reorderIndexes(pattern).reorder(pattern);
  }

  @Override
  public ReorderProc reorderIndexes(BasicPattern pattern) {
    List<Node> bound = new ArrayList<>();
    Template template = findTemplate(pattern, bound);
    int[] order = null;
    if (template != null && template.advisor != null) {
      synchronized (template) {
        order = template.orders.computeIfAbsent(
            bound, key -> template.advisor.order(template.pattern, template.scope.only(key)));
      }
    }
    return order == null ? jenas.reorderIndexes(pattern) : new ReorderProcIndexes(order);
  }

  private static Template findTemplate(BasicPattern pattern, List<Node> bound) {
    synchronized (TEMPLATES) {
      for (Iterator<Template> all = TEMPLATES.iterator(); all.hasNext();) {
        Template template = all.next();
        if (matches(template.pattern, pattern, bound)) {
          all.remove();
          TEMPLATES.addFirst(template);
          return template;
        }
      }
    }
    return null;
  }

  private static boolean matches(BasicPattern template, BasicPattern filled, List<Node> bound) {
    bound.clear();
    boolean matches = template.size() == filled.size();
    for (int i = 0; matches && i < template.size(); i++) {
      Triple a = template.get(i);
      Triple b = filled.get(i);
      matches = matches(a.getPredicate(), b.getPredicate(), bound) &&
                matches(a.getSubject(), b.getSubject(), bound) &&
                matches(a.getObject(), b.getObject(), bound);
    }
    return matches;
  }

  private static boolean matches(Node template, Node filled, List<Node> bound) {
    if (template.isVariable() && !filled.isVariable()) {
      return bound.add(template);
    }
    return template.equals(filled);
  }
}
