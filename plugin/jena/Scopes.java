package org.rdfcard.jena;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.OpVars;
import org.apache.jena.sparql.algebra.Table;
import org.apache.jena.sparql.algebra.op.Op1;
import org.apache.jena.sparql.algebra.op.Op2;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpConditional;
import org.apache.jena.sparql.algebra.op.OpDisjunction;
import org.apache.jena.sparql.algebra.op.OpExtendAssign;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpJoin;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.algebra.op.OpService;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.algebra.op.OpUnion;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.E_Equals;
import org.apache.jena.sparql.expr.E_SameTerm;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunctionOp;

/** Follows bindings through a query as Jena passes them on, to each basic graph pattern. */
final class Scopes {
  private final Map<OpBGP, Scope> found = new IdentityHashMap<>();

  static Map<OpBGP, Scope> of(Op op) {
    Scopes scopes = new Scopes();
    scopes.follow(op, Scope.EMPTY);
    return scopes.found;
  }

  private Scope follow(Op op, Scope scope) {
    if (op instanceof OpBGP) {
      found.put((OpBGP)op, scope);
    } else if (op instanceof OpTable) {
      return afterTable(((OpTable)op).getTable(), scope);
    } else if (op instanceof OpSequence) {
      Scope after = scope;
      for (Op part : ((OpSequence)op).getElements()) {
        after = follow(part, after);
      }
      return after;
    } else if (op instanceof OpDisjunction) {
      return afterBranches(((OpDisjunction)op).getElements(), scope);
    } else if (op instanceof Op2) {
      return afterPair((Op2)op, scope);
    } else if (op instanceof Op1 && !(op instanceof OpService)) {
      return afterWrapper((Op1)op, scope);
    }
    return scope.with(OpVars.visibleVars(op));
  }

  private static Scope afterTable(Table table, Scope scope) {
    Scope after = scope;
    for (Var variable : table.getVars()) {
      Node value = table.size() == 1 ? table.rows().next().get(variable) : Node.ANY;
      after = value == null ? after : after.with(variable, value);
    }
    return after;
  }

  private Scope afterBranches(List<Op> branches, Scope scope) {
    return branches.stream().map(branch -> follow(branch, scope)).reduce(Scope::or).orElse(scope);
  }

  private Scope afterPair(Op2 op, Scope scope) {
    if (op instanceof OpUnion) {
      return afterBranches(List.of(op.getLeft(), op.getRight()), scope);
    }
    Scope after = follow(op.getLeft(), scope);
    follow(op.getRight(), op instanceof OpConditional ? after : Scope.EMPTY);
    return op instanceof OpJoin ? after.with(OpVars.fixedVars(op.getRight())) : after;
  }

  private Scope afterWrapper(Op1 op, Scope scope) {
    List<Expr> conditions =
        op instanceof OpFilter ? ((OpFilter)op).getExprs().getList() : List.of();
    Scope before = scope;
    for (Expr condition : conditions) {
      before = withEquality(condition, before);
    }
    Scope after = follow(op.getSubOp(), before);
    for (Expr condition : conditions) {
      followExists(condition, after);
    }
    if (op instanceof OpExtendAssign) {
      for (Map.Entry<Var, Expr> bind :
           ((OpExtendAssign)op).getVarExprList().getExprs().entrySet()) {
        Expr value = bind.getValue();
        followExists(value, after);
        after =
            after.with(bind.getKey(), value.isConstant() ? value.getConstant().asNode() : Node.ANY);
      }
    }
    return after;
  }

  /** A variable that a filter pins down is as good a start as a constant. */
  private static Scope withEquality(Expr condition, Scope scope) {
    if (condition instanceof E_Equals || condition instanceof E_SameTerm) {
      List<Expr> sides = ((ExprFunction)condition).getArgs();
      for (int side = 0; side < 2; side++) {
        if (sides.get(side).isVariable() && sides.get(1 - side).isConstant()) {
          return scope.with(sides.get(side).asVar(), sides.get(1 - side).getConstant().asNode());
        }
      }
    }
    return scope;
  }

  private void followExists(Expr expression, Scope scope) {
    if (expression instanceof ExprFunctionOp) {
      follow(((ExprFunctionOp)expression).getGraphPattern(), scope);
    } else if (expression instanceof ExprFunction) {
      ((ExprFunction)expression).getArgs().forEach(argument -> followExists(argument, scope));
    }
  }
}
