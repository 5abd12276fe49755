package org.rdfcard.jena;

import java.util.Collection;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.expr.E_NotExists;
import org.apache.jena.sparql.expr.E_NotOneOf;
import org.apache.jena.sparql.expr.E_OneOfBase;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.expr.ExprVars;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.rdfcard.jvm.Algebra;
import org.rdfcard.jvm.Algebra.Part;

/** Writes Jena's nodes, paths and expressions into our algebra. */
final class Terms {
  /** No graph has it. */
  private static final String UNKNOWN = "urn:rdfcard:unknown";

  private Terms() {
  }

  /** Whether any is a triple term with variables in it. */
  static boolean hasPattern(Node... nodes) {
    for (Node node : nodes) {
      if (!node.isVariable() && !node.isConcrete()) {
        return true;
      }
    }
    return false;
  }

  /** A blank node or a triple term of the data cannot be named. */
  static void write(Algebra out, Node node) {
    if (node.isVariable()) {
      out.variable(node.getName());
    } else if (node.isLiteral()) {
      out.literal(node.getLiteralLexicalForm(), node.getLiteralLanguage(),
                  node.getLiteralDatatypeURI());
    } else {
      out.iri(node.isURI() ? node.getURI() : UNKNOWN);
    }
  }

  static void write(Algebra out, Part part, Collection<? extends Node> nodes) {
    out.open(part);
    nodes.forEach(node -> write(out, node));
    out.close();
  }

  /** Jena's own kinds of repetition are taken for a star. */
  static void write(Algebra out, Path path) {
    if (path instanceof P_Path0 && ((P_Path0)path).isForward()) {
      write(out, ((P_Path0)path).getNode());
      return;
    }
    if (path instanceof P_Path0) {
      write(out.open(Part.INVERSE), ((P_Path0)path).getNode());
    } else if (path instanceof P_Path2) {
      write(out.open(path instanceof P_Alt ? Part.ALTERNATIVE : Part.SEQUENCE),
            ((P_Path2)path).getLeft());
      write(out, ((P_Path2)path).getRight());
    } else if (path instanceof P_NegPropSet) {
      out.open(Part.NEGATED);
      ((P_NegPropSet)path).getNodes().forEach(link -> write(out, link));
    } else {
      write(out.open(path instanceof P_Inverse      ? Part.INVERSE
                     : path instanceof P_OneOrMore1 ? Part.ONE_OR_MORE
                     : path instanceof P_ZeroOrOne  ? Part.AT_MOST_ONE
                                                    : Part.ANY_NUMBER),
            ((P_Path1)path).getSubPath());
    }
    out.close();
  }

  /** `exists` writes the elements of an EXISTS. */
  static void write(Algebra out, Expr expression, Consumer<ExprFunctionOp> exists) {
    if (expression.isVariable() || expression.isConstant()) {
      write(out, expression.isVariable() ? expression.asVar() : expression.getConstant().asNode());
      return;
    }
    boolean isNegated = expression instanceof E_NotExists || expression instanceof E_NotOneOf;
    if (isNegated) {
      out.open(Part.CALL, "!");
    }
    if (expression instanceof ExprFunctionOp) {
      out.open(Part.EXISTS);
      exists.accept((ExprFunctionOp)expression);
    } else if (expression instanceof ExprFunction) {
      out.open(Part.CALL, nameOf((ExprFunction)expression));
      ((ExprFunction)expression).getArgs().forEach(argument -> write(out, argument, exists));
    } else {
      out.open(Part.CALL, UNKNOWN);
      ExprVars.getVarsMentioned(expression).forEach(variable -> write(out, variable));
    }
    out.close();
    if (isNegated) {
      out.close();
    }
  }

  private static String nameOf(ExprFunction call) {
    String operator = call.getOpName();
    if (call instanceof E_OneOfBase) {
      return "IN";
    }
    if (operator != null) {
      return call.numArgs() == 2 || operator.equals("!") ? operator : UNKNOWN;
    }
    String name =
        call.getFunctionIRI() != null ? call.getFunctionIRI() : call.getFunctionPrintName(null);
    boolean hasBase = call.numArgs() > 1 && name.matches("(?i)[iu]ri");
    return hasBase || name.equalsIgnoreCase("triple") ? UNKNOWN : name;
  }
}
