package org.rdfcard.rdf4j;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.eclipse.rdf4j.model.Literal;
import org.eclipse.rdf4j.model.Value;
import org.eclipse.rdf4j.model.vocabulary.FN;
import org.eclipse.rdf4j.query.algebra.*;
import org.eclipse.rdf4j.query.algebra.helpers.AbstractQueryModelVisitor;
import org.eclipse.rdf4j.query.algebra.helpers.collectors.StatementPatternCollector;
import org.rdfcard.jvm.Algebra;
import org.rdfcard.jvm.Algebra.Part;

/** Writes RDF4J's values, paths and expressions into our algebra. */
final class Terms {
  /** No graph has it. */
  private static final String UNKNOWN = "urn:rdfcard:unknown";

  private static final Map<Class<?>, String> OPERATORS = Map.ofEntries(
      Map.entry(And.class, "&&"), Map.entry(Or.class, "||"), Map.entry(Not.class, "!"),
      Map.entry(Bound.class, "BOUND"), Map.entry(Coalesce.class, "COALESCE"),
      Map.entry(Datatype.class, "DATATYPE"), Map.entry(If.class, "IF"),
      Map.entry(IsBNode.class, "ISBLANK"), Map.entry(IsLiteral.class, "ISLITERAL"),
      Map.entry(IsNumeric.class, "ISNUMERIC"), Map.entry(IsURI.class, "ISIRI"),
      Map.entry(Lang.class, "LANG"), Map.entry(LangMatches.class, "LANGMATCHES"),
      Map.entry(ListMemberOperator.class, "IN"), Map.entry(Regex.class, "REGEX"),
      Map.entry(SameTerm.class, "SAMETERM"), Map.entry(Str.class, "STR"));

  /** RDF4J's parser calls SPARQL's functions by XPath's names. */
  private static final Map<String, String> FUNCTIONS = Map.ofEntries(
      Map.entry("contains", "CONTAINS"), Map.entry("starts-with", "STRSTARTS"),
      Map.entry("ends-with", "STRENDS"), Map.entry("lower-case", "LCASE"),
      Map.entry("upper-case", "UCASE"), Map.entry("string-length", "STRLEN"),
      Map.entry("substring", "SUBSTR"), Map.entry("substring-before", "STRBEFORE"),
      Map.entry("substring-after", "STRAFTER"), Map.entry("concat", "CONCAT"),
      Map.entry("replace", "REPLACE"), Map.entry("numeric-abs", "ABS"),
      Map.entry("year-from-dateTime", "YEAR"), Map.entry("month-from-dateTime", "MONTH"),
      Map.entry("day-from-dateTime", "DAY"));

  private Terms() {
  }

  /** A blank node or a triple term of the data cannot be named. */
  static void write(Algebra out, Value value) {
    if (value.isLiteral()) {
      Literal literal = (Literal)value;
      out.literal(literal.getLabel(), literal.getLanguage().orElse(""),
                  literal.getDatatype().stringValue());
    } else {
      out.iri(value.isIRI() ? value.stringValue() : UNKNOWN);
    }
  }

  static void write(Algebra out, Var term) {
    if (term.hasValue()) {
      write(out, term.getValue());
    } else {
      out.variable(term.getName());
    }
  }

  /**
   * The repeated part is an algebra of its own. Any choice of its links is near enough for a cost.
   */
  static void writePath(Algebra out, ArbitraryLengthPath path) {
    List<StatementPattern> links = StatementPatternCollector.process(path.getPathExpression());
    write(out, path.getSubjectVar());
    out.open(path.getMinLength() == 0 ? Part.ANY_NUMBER : Part.ONE_OR_MORE).open(Part.ALTERNATIVE);
    for (StatementPattern link : links) {
      boolean isInverse = !link.getSubjectVar().getName().equals(path.getSubjectVar().getName()) &&
                          (link.getObjectVar().getName().equals(path.getSubjectVar().getName()) ||
                           link.getSubjectVar().getName().equals(path.getObjectVar().getName()));
      out.open(isInverse ? Part.INVERSE : Part.SEQUENCE);
      if (link.getPredicateVar().hasValue()) {
        write(out, link.getPredicateVar());
      } else {
        out.open(Part.NEGATED).iri(UNKNOWN).close();
      }
      out.close();
    }
    out.close().close();
    write(out, path.getObjectVar());
  }

  /** `exists` writes the elements of an EXISTS. */
  static void write(Algebra out, ValueExpr expression, Consumer<TupleExpr> exists) {
    if (expression instanceof Var) {
      write(out, (Var)expression);
    } else if (expression instanceof ValueConstant) {
      write(out, ((ValueConstant)expression).getValue());
    } else if (expression instanceof Exists) {
      out.open(Part.EXISTS);
      exists.accept(((Exists)expression).getSubQuery());
      out.close();
    } else {
      out.open(Part.CALL, nameOf(expression));
      argumentsOf(expression).forEach(argument -> write(out, argument, exists));
      out.close();
    }
  }

  private static List<ValueExpr> argumentsOf(ValueExpr call) {
    List<ValueExpr> arguments = new ArrayList<>();
    call.visitChildren(new AbstractQueryModelVisitor<RuntimeException>() {
      @Override
      protected void meetNode(QueryModelNode child) {
        if (child instanceof ValueExpr) {
          arguments.add((ValueExpr)child);
        }
      }
    });
    return arguments;
  }

  private static String nameOf(ValueExpr call) {
    if (call instanceof FunctionCall) {
      String name = ((FunctionCall)call).getURI();
      return name.startsWith(FN.NAMESPACE)
          ? FUNCTIONS.getOrDefault(name.substring(FN.NAMESPACE.length()), name)
          : name;
    }
    return call instanceof Compare ? ((Compare)call).getOperator().getSymbol()
    : call instanceof MathExpr     ? ((MathExpr)call).getOperator().getSymbol()
                                   : OPERATORS.getOrDefault(call.getClass(), UNKNOWN);
  }
}
