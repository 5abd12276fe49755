package org.rdfcard.rdf4j;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.rdf4j.query.BindingSet;
import org.eclipse.rdf4j.query.algebra.*;
import org.eclipse.rdf4j.query.algebra.helpers.TupleExprs;
import org.rdfcard.jvm.Order;

/** A tree of joins: which of its operands may move, and how it is put in another order. */
final class Joins {
  final List<TupleExpr> operands = new ArrayList<>();

  /** Those of their elements in our algebra. */
  final Map<TupleExpr, Integer> numbers = new IdentityHashMap<>();

  private final Join root;
  private boolean hasOwnOperator;

  Joins(Join root) {
    this.root = root;
    collect(root);
  }

  private void collect(TupleExpr expression) {
    if (expression instanceof Join) {
      Join join = (Join)expression;
      hasOwnOperator |= join.isMergeJoin() || (join != root && join.isVariableScopeChange());
      collect(join.getLeftArg());
      collect(join.getRightArg());
    } else {
      operands.add(expression);
    }
  }

  /** Whether RDF4J runs it on each row, and then gives the rows that a join would. */
  private static boolean isPlain(TupleExpr expression) {
    if (TupleExprs.isVariableScopeChange(expression)) {
      return false;
    }
    if (expression instanceof BindingSetAssignment) {
      for (BindingSet row : ((BindingSetAssignment)expression).getBindingSets()) {
        if (!expression.getBindingNames().stream().allMatch(name -> row.getValue(name) != null)) {
          return false;
        }
      }
      return true;
    }
    if (expression instanceof ArbitraryLengthPath) {
      // In a graph that is not yet bound, RDF4J's paths give other rows than in one that is.
      Var graph = ((ArbitraryLengthPath)expression).getContextVar();
      return graph == null || graph.hasValue();
    }
    boolean isOperator = expression instanceof Join || expression instanceof Union ||
                         expression instanceof LeftJoin || expression instanceof Filter;
    return isOperator ? TupleExprs.getChildren(expression).stream().allMatch(Joins::isPlain)
                      : expression instanceof StatementPattern;
  }

  /**
   * RDF4J pushes a filter into the first operand that may bind its variables, even one that need
   * not.
   */
  private boolean bindsWhatItShares(TupleExpr operand) {
    if (operand instanceof StatementPattern) {
      return true;
    }
    Set<String> certain = new HashSet<>(operand.getAssuredBindingNames());
    for (TupleExpr inner = operand; inner instanceof Extension;
         inner = ((Extension)inner).getArg()) {
      ((Extension)inner)
          .getElements()
          .stream()
          .filter(bind -> bind.getExpr() instanceof ValueConstant)
          .forEach(bind -> certain.add(bind.getName()));
    }
    return operand.getBindingNames().stream().allMatch(
        name
        -> certain.contains(name) ||
               operands.stream().noneMatch(
                   other -> other != operand && other.getBindingNames().contains(name)));
  }

  boolean mayMove(TupleExpr operand) {
    return isPlain(operand) && bindsWhatItShares(operand);
  }

  /** Whether it gives the same rows when it is left-deep. */
  boolean canBeRebuilt() {
    return !hasOwnOperator && operands.stream().allMatch(this::bindsWhatItShares) &&
        operands.stream().skip(1).allMatch(Joins::isPlain);
  }

  /** Left-deep, since RDF4J can then test a filter as soon as its variables are bound. */
  void apply(Order order) {
    operands.sort(Comparator.comparingInt(operand -> order.rank(numbers.get(operand))));
    TupleExpr left = null;
    for (TupleExpr operand : operands) {
      if (operand == operands.get(operands.size() - 1)) {
        root.setLeftArg(left);
        root.setRightArg(operand);
        left = root;
      } else {
        left = left == null ? operand : new Join(left, operand);
      }
      double rows = order.rows(numbers.get(operand));
      operand.setCostEstimate(-1);
      left.setResultSizeEstimate(Double.isNaN(rows) ? -1 : rows);
    }
  }
}
