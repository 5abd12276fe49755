package org.rdfcard.jena;

import java.util.List;
import org.apache.jena.graph.Node;
import org.rdfcard.jvm.Terms;

final class Nodes {
  /** A blank node stands for a bound variable. */
  static Terms terms(List<Node> nodes) {
    Terms terms = new Terms(nodes.size());
    for (int i = 0; i < nodes.size(); i++) {
      Node node = nodes.get(i);
      if (node.isLiteral()) {
        terms.set(i, Terms.LITERAL, node.getLiteralLexicalForm(), node.getLiteralLanguage(),
                  node.getLiteralDatatypeURI());
      } else {
        int kind = node.isURI()        ? Terms.IRI
                   : node.isVariable() ? Terms.VARIABLE
                                       : Terms.BOUND_VARIABLE;
        terms.set(i, kind, node.isURI() ? node.getURI() : kind + node.toString());
      }
    }
    return terms;
  }
}
