package org.rdfcard.rdf4j;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.rdf4j.query.BindingSet;
import org.eclipse.rdf4j.query.algebra.*;
import org.eclipse.rdf4j.query.algebra.helpers.TupleExprs;
import org.rdfcard.jvm.Algebra;
import org.rdfcard.jvm.Algebra.Part;
import org.rdfcard.jvm.Order;
import org.rdfcard.jvm.Request;

/** RDF4J's algebra as ours. Only the operands of its joins change places. */
final class Translation {
  private static final int MOST_VALUES = 1000;

  final Request request = new Request();

  /** By the number of their element: those that are matched against the default graph. */
  final Map<Integer, StatementPattern> triples = new HashMap<>();

  private final Algebra algebra = request.algebra;
  private final List<Joins> joins = new ArrayList<>();
  private final boolean isForOrder;
  private int elementCount;

  private Translation(boolean isForOrder) {
    this.isForOrder = isForOrder;
  }

  static Algebra forEstimate(TupleExpr expression) {
    Translation translation = new Translation(false);
    translation.addElements(expression);
    return translation.algebra;
  }

  /**
   * The outermost modifiers change no order, but a LIMIT with nothing that blocks lowers what is
   * at stake.
   */
  static Translation forOrder(TupleExpr query) {
    Translation translation = new Translation(true);
    TupleExpr where = query;
    for (; isModifier(where); where = ((UnaryTupleOperator)where).getArg()) {
      if (where instanceof Slice && ((Slice)where).hasLimit()) {
        translation.request.limit =
            (double)((Slice)where).getLimit() + Math.max(((Slice)where).getOffset(), 0);
      } else if (!(where instanceof Projection)) {
        translation.request.limit = 0;
      }
    }
    Group group = groupBelow(where);
    translation.request.limit = group == null ? translation.request.limit : 0;
    translation.addElements(group == null ? where : group.getArg());
    return translation;
  }

  boolean hasChoice() {
    return !joins.isEmpty();
  }

  void apply(Order order) {
    joins.forEach(tree -> tree.apply(order));
  }

  private static boolean isModifier(TupleExpr expression) {
    return expression instanceof QueryRoot || expression instanceof Projection ||
        expression instanceof MultiProjection || expression instanceof Distinct ||
        expression instanceof Reduced || expression instanceof Slice ||
        expression instanceof Group ||
        expression instanceof org.eclipse.rdf4j.query.algebra.Order ||
        expression instanceof DescribeOperator;
  }

  /** The caller writes the children, and closes it. */
  private void open(Part part) {
    elementCount++;
    algebra.open(part);
  }

  private void writeVariables(Part part, Collection<String> names) {
    algebra.open(part);
    names.forEach(algebra::variable);
    algebra.close();
  }

  private void addFilter(ValueExpr condition) {
    algebra.open(Part.FILTER);
    Terms.write(algebra, condition, this::addElements);
    algebra.close();
  }

  /** Writes all of it into the open part. */
  private void addElements(TupleExpr expression) {
    if (expression instanceof Filter) {
      addElements(((Filter)expression).getArg());
      addFilter(((Filter)expression).getCondition());
    } else if (expression instanceof LeftJoin || expression instanceof Difference) {
      addLeftSide(((BinaryTupleOperator)expression).getLeftArg());
      open(expression instanceof LeftJoin ? Part.OPTIONAL : Part.MINUS);
      addLeftSide(((BinaryTupleOperator)expression).getRightArg());
      if (expression instanceof LeftJoin && ((LeftJoin)expression).hasCondition()) {
        addFilter(((LeftJoin)expression).getCondition());
      }
      algebra.close();
    } else if (expression instanceof Extension) {
      addExtension((Extension)expression);
    } else if (expression instanceof Join) {
      addJoins(new Joins((Join)expression));
    } else if (!(expression instanceof SingletonSet)) {
      addOperand(expression);
    }
  }

  /** Its filters must not reach what follows it. */
  private void addLeftSide(TupleExpr expression) {
    if (expression instanceof Filter) {
      addOperand(expression);
    } else {
      addElements(expression);
    }
  }

  /**
   * RDF4J names an aggregate again above its group, and may extend a row by a variable that it
   * has.
   */
  private void addExtension(Extension extension) {
    addLeftSide(extension.getArg());
    for (ExtensionElem element : extension.getElements()) {
      if (!extension.getArg().getBindingNames().contains(element.getName())) {
        open(Part.BIND);
        Terms.write(algebra, element.getExpr(), this::addElements);
        algebra.variable(element.getName()).close();
      }
    }
  }

  private void addJoins(Joins tree) {
    boolean isRebuilt = tree.canBeRebuilt();
    if (isRebuilt) {
      joins.add(tree);
    }
    for (TupleExpr operand : tree.operands) {
      boolean stays = isForOrder && !(isRebuilt && tree.mayMove(operand));
      tree.numbers.put(operand, elementCount);
      if (stays && operand == tree.operands.get(0)) {
        // No bindings reach the first from its siblings, so it needs no braces.
        addLeftSide(operand);
      } else {
        addOperand(operand);
      }
      if (stays) {
        tree.numbers.put(operand, elementCount);
        addOpaque(List.of());
      }
    }
  }

  /** Nothing moves across it. */
  private void addOpaque(Collection<String> variables) {
    open(Part.OPAQUE);
    writeVariables(Part.ROW, List.of());
    writeVariables(Part.ROW, variables);
    algebra.close();
  }

  /** As one element. */
  private void addOperand(TupleExpr expression) {
    if (expression instanceof StatementPattern) {
      addTriple((StatementPattern)expression);
    } else if (expression instanceof ArbitraryLengthPath) {
      ArbitraryLengthPath path = (ArbitraryLengthPath)expression;
      inGraph(path.getContextVar(), Part.PATH, () -> Terms.writePath(algebra, path));
    } else if (expression instanceof Union) {
      open(Part.UNION);
      TupleExprs.getChildren(expression).forEach(this::writeGroup);
      algebra.close();
    } else if (expression instanceof BindingSetAssignment &&
               isSmall((BindingSetAssignment)expression)) {
      addValues((BindingSetAssignment)expression);
    } else if (isModifier(expression)) {
      addSubquery(expression);
    } else if (expression instanceof Filter || expression instanceof LeftJoin ||
               expression instanceof Difference || expression instanceof Extension ||
               expression instanceof SingletonSet) {
      elementCount++;
      writeGroup(expression);
    } else {
      addOpaque(expression.getBindingNames());
    }
  }

  private void writeGroup(TupleExpr expression) {
    algebra.open(Part.GROUP);
    addElements(expression);
    algebra.close();
  }

  private void inGraph(Var graph, Part part, Runnable children) {
    if (graph != null) {
      open(Part.GRAPH);
      Terms.write(algebra, graph);
    }
    open(part);
    children.run();
    algebra.close();
    if (graph != null) {
      algebra.close();
    }
  }

  private void addTriple(StatementPattern pattern) {
    if (pattern.getContextVar() == null) {
      triples.put(elementCount, pattern);
    }
    inGraph(pattern.getContextVar(), Part.TRIPLE,
            () -> pattern.getVarList().subList(0, 3).forEach(term -> Terms.write(algebra, term)));
  }

  private static boolean isSmall(BindingSetAssignment table) {
    return table.getBindingSets() instanceof Collection &&
        ((Collection<?>)table.getBindingSets()).size() <= MOST_VALUES;
  }

  private void addValues(BindingSetAssignment table) {
    List<String> names = new ArrayList<>(table.getBindingNames());
    open(Part.VALUES);
    writeVariables(Part.ROW, names);
    for (BindingSet row : table.getBindingSets()) {
      algebra.open(Part.ROW);
      for (String name : names) {
        if (row.getValue(name) == null) {
          algebra.open(Part.UNDEFINED).close();
        } else {
          Terms.write(algebra, row.getValue(name));
        }
      }
      algebra.close();
    }
    algebra.close();
  }

  /**
   * A run of modifiers is one subquery, as far as SPARQL's order of them allows, since each
   * subquery is estimated anew. What an aggregate computes does not matter here, nor does HAVING.
   */
  private void addSubquery(TupleExpr outermost) {
    Slice slice = outermost instanceof Slice ? (Slice)outermost : null;
    TupleExpr top = slice == null ? outermost : slice.getArg();
    boolean isDistinct = top instanceof Distinct;
    TupleExpr projection = isDistinct ? ((Distinct)top).getArg() : top;
    TupleExpr where =
        projection instanceof Projection ? ((Projection)projection).getArg() : projection;
    while (isModifier(where) && !(where instanceof Group) &&
           (where == outermost || where instanceof org.eclipse.rdf4j.query.algebra.Order)) {
      where = ((UnaryTupleOperator)where).getArg();
    }
    Group group = groupBelow(where);
    Collection<String> keys = group == null ? List.of() : group.getGroupBindingNames();
    open(isDistinct && group == null ? Part.SELECT_DISTINCT : Part.SELECT);
    algebra.open(Part.PROJECTION);
    for (String name : projection instanceof Projection || group != null
                           ? projection.getBindingNames()
                           : List.<String>of()) {
      if (group == null || keys.contains(name)) {
        algebra.variable(name);
      } else {
        algebra.open(Part.ALIAS)
            .open(Part.CALL, "COUNT")
            .literal("", "", "")
            .close()
            .variable(name)
            .close();
      }
    }
    algebra.close();
    writeGroup(group == null ? where : group.getArg());
    if (!keys.isEmpty()) {
      writeVariables(Part.GROUP_BY, keys);
    }
    if (slice != null && slice.hasLimit()) {
      algebra.open(Part.LIMIT, Long.toString(slice.getLimit())).close();
    }
    algebra.close();
  }

  private static Group groupBelow(TupleExpr expression) {
    return expression instanceof Extension || expression instanceof Filter
        ? groupBelow(((UnaryTupleOperator)expression).getArg())
    : expression instanceof Group ? (Group)expression
                                  : null;
  }
}
