package org.rdfcard.jena;

import java.util.BitSet;
import java.util.List;

/** The matches of several operands, by backtracking. */
final class TdbLoops implements TdbMatches {
  private final TdbOperand[] operands;
  private final TdbEffort effort;
  private int depth = -1;

  /** Adds their variables to the bound ones. */
  TdbLoops(List<TdbOperand.Plan> plans, long[] row, BitSet bound, TdbEffort effort) {
    this.effort = effort;
    operands = new TdbOperand[plans.size()];
    for (int i = 0; i < operands.length; i++) {
      operands[i] = new TdbOperand(plans.get(i), row, bound, effort);
    }
  }

  @Override
  public boolean open() {
    depth = operands[0].open() ? 0 : -1;
    return depth == 0;
  }

  @Override
  public boolean next() {
    return nextBefore(Long.MAX_VALUE);
  }

  /** Also false once that much effort has been spent. A later call goes on from there. */
  boolean nextBefore(long spent) {
    while (depth >= 0 && effort.spent() < spent) {
      effort.spend(TdbEffort.PROBE);
      if (!operands[depth].next()) {
        depth--;
      } else if (depth + 1 == operands.length) {
        return true;
      } else if (operands[depth + 1].open()) {
        depth++;
      }
    }
    return false;
  }

  boolean isDone() {
    return depth < 0;
  }

  @Override
  public void close() {
    for (TdbOperand operand : operands) {
      operand.close();
    }
  }
}
