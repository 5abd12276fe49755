package org.rdfcard.jena;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.OpVars;
import org.apache.jena.sparql.algebra.OpVisitorBase;
import org.apache.jena.sparql.algebra.OpWalker;
import org.apache.jena.sparql.algebra.op.*;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.optimizer.reorder.ReorderLib;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.ExprTransformCopy;
import org.apache.jena.sparql.expr.ExprTransformer;
import org.rdfcard.jvm.Algebra;
import org.rdfcard.jvm.Algebra.Part;
import org.rdfcard.jvm.Order;
import org.rdfcard.jvm.Request;

/** Jena's algebra as ours, and back again in another order. */
final class Translation {
  private static final int MOST_VALUES = 1000;

  /** An element of a group, and how it is added to all that comes before it. */
  private static final class Element {
    int number;
    Supplier<Object> name;
    UnaryOperator<Op> addTo;
  }

  final Request request = new Request();

  /** Jena would run it before all else, and so not in the order that we cost. */
  boolean hasLateTable;

  /** By the number of their element: those that are matched against the default graph. */
  final Map<Integer, Triple> triples = new HashMap<>();

  /** Those inside what we do not translate, which Jena has to order. */
  final Set<Triple> unordered = new HashSet<>();

  private final Algebra algebra = request.algebra;
  private final List<List<Element>> groups = new ArrayList<>();
  private final Supplier<Op> whole;
  private int elementCount;
  private Order order;

  Translation(Op op) {
    whole = modifiers(op);
  }

  boolean hasChoice() {
    return groups.stream().anyMatch(group -> group.size() > 1);
  }

  Op rebuild(Order chosen) {
    order = chosen;
    return whole.get();
  }

  /** The triples of each hashed side, in the order in which it is joined on its own. */
  List<List<Triple>> sides(Order chosen) {
    Map<Integer, List<Triple>> sides = new HashMap<>();
    triples.keySet()
        .stream()
        .filter(element -> chosen.side(element) != 0)
        .sorted(Comparator.comparingInt(chosen::sideRank))
        .forEach(element
                 -> sides.computeIfAbsent(chosen.side(element), side -> new ArrayList<>())
                        .add(triples.get(element)));
    return new ArrayList<>(sides.values());
  }

  String describe(Order chosen) {
    order = chosen;
    StringBuilder text = new StringBuilder("each group's order, with its rows so far");
    for (List<Element> group : groups) {
      text.append("\n");
      for (Element element : sorted(group)) {
        double rows = order.rows(element.number);
        int side = order.side(element.number);
        text.append(String
                        .format(Locale.ROOT, "%12.4g  %s%s\n", rows, element.name.get(),
                                side == 0 ? "" : "  (hashed side " + side + ")")
                        .replaceFirst("^( *)NaN", "$1  -"));
      }
    }
    return text.toString();
  }

  private List<Element> sorted(List<Element> group) {
    group.sort(Comparator.comparingInt(element -> order.rank(element.number)));
    return group;
  }

  /**
   * The outermost ones change no order, but a LIMIT with nothing that blocks lowers what is at
   * stake.
   */
  private Supplier<Op> modifiers(Op op) {
    if (!(op instanceof OpModifier || op instanceof OpGroup)) {
      return group(op, null);
    }
    if (!(op instanceof OpProject)) {
      OpSlice slice = op instanceof OpSlice ? (OpSlice)op : null;
      request.limit = slice == null || slice.getLength() < 0
                          ? 0
                          : (double)slice.getLength() + Math.max(slice.getStart(), 0);
    }
    Supplier<Op> inner = modifiers(((Op1)op).getSubOp());
    return () -> ((Op1)op).copy(inner.get());
  }

  /** Writes elements into the open part. The conditions of an OPTIONAL are `outer`. */
  private Supplier<Op> group(Op op, ExprList outer) {
    OpFilter filter = op instanceof OpFilter && outer == null ? (OpFilter)op : null;
    List<Element> elements = new ArrayList<>();
    groups.add(elements);
    add(filter == null ? op : filter.getSubOp(), true,
        filter != null || (outer != null && !outer.isEmpty()), elements);
    Supplier<ExprList> conditions = filter == null ? null : filters(filter.getExprs());
    return () -> {
      Op made = OpTable.unit();
      for (Element element : sorted(elements)) {
        made = element.addTo.apply(made);
      }
      return conditions == null ? made : OpFilter.filterDirect(conditions.get(), made);
    };
  }

  private Supplier<ExprList> filters(ExprList conditions) {
    List<Supplier<Expr>> all = new ArrayList<>();
    for (Expr condition : conditions) {
      algebra.open(Part.FILTER);
      all.add(expression(condition));
      algebra.close();
    }
    return () -> {
      ExprList made = new ExprList();
      all.forEach(condition -> made.add(condition.get()));
      return made;
    };
  }

  private Supplier<Expr> expression(Expr expression) {
    Map<ExprFunctionOp, Supplier<Op>> patterns = new IdentityHashMap<>();
    Terms.write(algebra, expression,
                exists -> patterns.put(exists, group(exists.getGraphPattern(), null)));
    return ()
               -> patterns.isEmpty() ? expression
                                     : ExprTransformer.transform(new ExprTransformCopy() {
                                         @Override
                                         public Expr transform(ExprFunctionOp exists,
                                                               ExprList arguments, Op pattern) {
                                           return patterns.containsKey(exists)
                                               ? exists.copy(arguments, patterns.get(exists).get())
                                               : exists;
                                         }
                                       }, expression);
  }

  /** The caller writes the children, and closes it. */
  private Element open(Part part, Supplier<Object> name, List<Element> elements) {
    Element element = new Element();
    element.number = elementCount++;
    element.name = name;
    elements.add(element);
    algebra.open(part);
    return element;
  }

  private static boolean isUnit(Op op) {
    return op instanceof OpTable && ((OpTable)op).isJoinIdentity();
  }

  private static Op join(Op left, Op right) {
    return isUnit(left) ? right : OpJoin.create(left, right);
  }

  /** For what always gives the same when it is run on each row. */
  private static Op follow(Op left, Op right) {
    return isUnit(left) ? right : OpSequence.create(left, right);
  }

  private static List<Op> operandsOf(Op op) {
    return op instanceof OpJoin ? List.of(((OpJoin)op).getLeft(), ((OpJoin)op).getRight())
    : op instanceof OpSequence  ? ((OpSequence)op).getElements()
                                : null;
  }

  private static boolean isPlain(Op op) {
    if (op instanceof OpBGP) {
      return ((OpBGP)op).getPattern().getList().stream().noneMatch(
          triple -> Terms.hasPattern(triple.getSubject(), triple.getObject()));
    }
    if (op instanceof OpPath) {
      return !Terms.hasPattern(((OpPath)op).getTriplePath().getSubject(),
                               ((OpPath)op).getTriplePath().getObject());
    }
    return operandsOf(op) != null && operandsOf(op).stream().allMatch(Translation::isPlain);
  }

  /** Only the first operand of a group has all that comes before it as its left side. */
  private void add(Op op, boolean isFirst, boolean isFiltered, List<Element> elements) {
    if (operandsOf(op) != null && (isFirst || isPlain(op))) {
      boolean isLeft = isFirst;
      for (Op operand : operandsOf(op)) {
        if (op instanceof OpSequence && !isLeft && !isPlain(operand)) {
          opaque(operand, OpVars.mentionedVars(operand), elements).addTo =
              left -> follow(left, operand);
        } else {
          add(operand, isLeft, isFiltered, elements);
        }
        isLeft = false;
      }
    } else if (op instanceof OpBGP && isPlain(op)) {
      addTriples((OpBGP)op, null, isFiltered, elements);
    } else if (op instanceof OpGraph && ((OpGraph)op).getSubOp() instanceof OpBGP &&
               isPlain(((OpGraph)op).getSubOp()) &&
               !((OpBGP)((OpGraph)op).getSubOp()).getPattern().isEmpty()) {
      addTriples((OpBGP)((OpGraph)op).getSubOp(), ((OpGraph)op).getNode(), isFiltered, elements);
    } else if (isFirst && (op instanceof OpLeftJoin || op instanceof OpMinus)) {
      add(((Op2)op).getLeft(), true, isFiltered, elements);
      addRightSide((Op2)op, elements);
    } else if (isFirst && (op instanceof OpExtend || op instanceof OpPropFunc)) {
      add(((Op1)op).getSubOp(), true, isFiltered, elements);
      addExtension((Op1)op, elements);
    } else if (!isUnit(op)) {
      addOperand(op, elements);
    }
  }

  /** In the order that Jena would use. Where there are filters, they cut the pattern up first. */
  private void addTriples(OpBGP block, Node graph, boolean isFiltered, List<Element> elements) {
    for (Triple triple :
         isFiltered ? block.getPattern() : ReorderLib.fixed().reorder(block.getPattern())) {
      if (graph != null) {
        open(Part.GRAPH, () -> "GRAPH " + graph + " { " + triple + " }", elements).addTo =
            left -> follow(left, new OpGraph(graph, patternOf(triple)));
        Terms.write(algebra, graph);
        elementCount++;
        algebra.open(Part.TRIPLE);
      } else {
        triples.put(elementCount, triple);
        open(Part.TRIPLE, () -> triple, elements).addTo = left -> follow(left, patternOf(triple));
      }
      List.of(triple.getSubject(), triple.getPredicate(), triple.getObject())
          .forEach(node -> Terms.write(algebra, node));
      algebra.close();
      if (graph != null) {
        algebra.close();
      }
    }
  }

  private static Op patternOf(Triple triple) {
    BasicPattern pattern = new BasicPattern();
    pattern.add(triple);
    return new OpBGP(pattern);
  }

  private void addRightSide(Op2 op, List<Element> elements) {
    boolean isOptional = op instanceof OpLeftJoin;
    ExprList given = !isOptional                           ? null
                     : ((OpLeftJoin)op).getExprs() == null ? new ExprList()
                                                           : ((OpLeftJoin)op).getExprs();
    Element element = open(isOptional ? Part.OPTIONAL : Part.MINUS,
                           () -> isOptional ? "OPTIONAL" : "MINUS", elements);
    Supplier<Op> right = group(op.getRight(), given);
    Supplier<ExprList> conditions = isOptional && !given.isEmpty() ? filters(given) : () -> null;
    element.addTo = left
        -> isOptional ? OpLeftJoin.create(left, right.get(), conditions.get())
                      : OpMinus.create(left, right.get());
    algebra.close();
  }

  private void addExtension(Op1 op, List<Element> elements) {
    if (op instanceof OpPropFunc) {
      Set<Var> variables = new HashSet<>(OpVars.mentionedVars(op.copy(OpTable.unit())));
      opaque(op, variables, elements).addTo = op::copy;
      return;
    }
    ((OpExtend)op).getVarExprList().forEachVarExpr((variable, value) -> {
      Element element = open(Part.BIND, () -> "BIND " + variable, elements);
      Supplier<Expr> made = expression(value);
      element.addTo = left -> OpExtend.create(left, variable, made.get());
      algebra.variable(variable.getName()).close();
    });
  }

  private Element opaque(Op op, Collection<Var> variables, List<Element> elements) {
    Element element = open(Part.OPAQUE, op::getName, elements);
    OpWalker.walk(op instanceof OpPropFunc ? OpTable.unit() : op, new OpVisitorBase() {
      @Override
      public void visit(OpBGP block) {
        unordered.addAll(block.getPattern().getList());
      }
    });
    Terms.write(algebra, Part.ROW, List.of());
    Terms.write(algebra, Part.ROW, new LinkedHashSet<>(variables));
    algebra.close();
    return element;
  }

  private void addOperand(Op op, List<Element> elements) {
    Part part = partOf(op);
    if (part == Part.OPAQUE) {
      opaque(op, OpVars.visibleVars(op), elements).addTo = left -> join(left, op);
      return;
    }
    Element element = open(
        part, () -> op instanceof OpPath ? ((OpPath)op).getTriplePath() : op.getName(), elements);
    Supplier<Op> made = part == Part.GROUP ? group(op, null) : children(op);
    hasLateTable |= part == Part.VALUES && elements.size() > 1;
    element.addTo = left
        -> part == Part.PATH || part == Part.VALUES ? follow(left, op) : join(left, made.get());
    algebra.close();
  }

  private static Part partOf(Op op) {
    if (op instanceof OpFilter || op instanceof OpLeftJoin || op instanceof OpMinus ||
        op instanceof OpExtend || op instanceof OpPropFunc || operandsOf(op) != null) {
      return Part.GROUP;
    }
    if (op instanceof OpModifier || op instanceof OpGroup) {
      return op instanceof OpDistinct ? Part.SELECT_DISTINCT : Part.SELECT;
    }
    boolean isTable = op instanceof OpTable && ((OpTable)op).getTable().size() <= MOST_VALUES;
    return op instanceof OpPath && isPlain(op) ? Part.PATH
    : op instanceof OpUnion                    ? Part.UNION
    : op instanceof OpGraph                    ? Part.GRAPH
    : isTable                                  ? Part.VALUES
                                               : Part.OPAQUE;
  }

  private Supplier<Op> inBraces(Op op) {
    algebra.open(Part.GROUP);
    Supplier<Op> made = group(op, null);
    algebra.close();
    return made;
  }

  private Supplier<Op> children(Op op) {
    if (op instanceof OpUnion) {
      List<Supplier<Op>> sides = new ArrayList<>();
      for (Op side : List.of(((OpUnion)op).getLeft(), ((OpUnion)op).getRight())) {
        sides.add(side instanceof OpUnion ? children(side) : inBraces(side));
      }
      return () -> new OpUnion(sides.get(0).get(), sides.get(1).get());
    }
    if (op instanceof OpGraph) {
      Terms.write(algebra, ((OpGraph)op).getNode());
      int first = elementCount;
      Supplier<Op> inner = group(((OpGraph)op).getSubOp(), null);
      triples.keySet().removeIf(element -> element >= first);
      return () -> ((OpGraph)op).copy(inner.get());
    }
    if (op instanceof OpPath) {
      TriplePath path = ((OpPath)op).getTriplePath();
      Terms.write(algebra, path.getSubject());
      Terms.write(algebra, path.getPath());
      Terms.write(algebra, path.getObject());
    } else if (op instanceof OpTable) {
      writeValues((OpTable)op);
    } else {
      return subquery((Op1)op);
    }
    return () -> op;
  }

  private void writeValues(OpTable op) {
    List<Var> variables = op.getTable().getVars();
    Terms.write(algebra, Part.ROW, variables);
    op.getTable().rows().forEachRemaining(row -> {
      algebra.open(Part.ROW);
      for (Var variable : variables) {
        if (row.contains(variable)) {
          Terms.write(algebra, row.get(variable));
        } else {
          algebra.open(Part.UNDEFINED).close();
        }
      }
      algebra.close();
    });
  }

  /** Each modifier is a subquery of its own. What an aggregate computes does not matter here. */
  private Supplier<Op> subquery(Op1 op) {
    List<Var> keys = op instanceof OpGroup ? ((OpGroup)op).getGroupVars().getVars() : List.of();
    algebra.open(Part.PROJECTION);
    (op instanceof OpProject ? ((OpProject)op).getVars() : keys)
        .forEach(variable -> Terms.write(algebra, variable));
    if (op instanceof OpGroup) {
      ((OpGroup)op)
          .getAggregators()
          .forEach(aggregate
                   -> algebra.open(Part.ALIAS)
                          .open(Part.CALL, "COUNT")
                          .literal("", "", "")
                          .close()
                          .variable(aggregate.getVar().getName())
                          .close());
    }
    algebra.close();
    Supplier<Op> inner = inBraces(op.getSubOp());
    if (!keys.isEmpty()) {
      Terms.write(algebra, Part.GROUP_BY, keys);
    } else if (op instanceof OpOrder) {
      algebra.open(Part.ORDER_BY).variable("").close();
    } else if (op instanceof OpSlice) {
      long length = ((OpSlice)op).getLength();
      algebra.open(Part.LIMIT, Long.toString(length == Query.NOLIMIT ? Long.MAX_VALUE : length))
          .close();
    }
    return () -> op.copy(inner.get());
  }
}
