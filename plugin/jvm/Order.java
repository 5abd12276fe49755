package org.rdfcard.jvm;

/** What rdfcard_estimator_order gives, by the number of an element. */
public final class Order {
  private static final int FIGURES_EACH = 4;

  /**
   * First 1 if it is changed and -1 if it must stay, the cost, the most cost, and one unused. Then
   * each element's rank, rows, side and rank in that.
   */
  private final double[] figures;

  Order(double[] figures) {
    this.figures = figures;
  }

  /** The same order for a query with other constants, whose rows are not known. */
  Order withoutRows() {
    double[] copy = figures.clone();
    for (int first = FIGURES_EACH; first < copy.length; first += FIGURES_EACH) {
      copy[first + 1] = Double.NaN;
    }
    return new Order(copy);
  }

  public boolean isChanged() {
    return figures[0] > 0;
  }

  public boolean mustStay() {
    return figures[0] < 0;
  }

  public double cost() {
    return figures[1];
  }

  double mostCost() {
    return figures[2];
  }

  public int rank(int element) {
    return (int)figure(element, 0);
  }

  /** NaN if they were not estimated. */
  public double rows(int element) {
    return figure(element, 1);
  }

  /** 0 if it is in none. */
  public int side(int element) {
    return (int)figure(element, 2);
  }

  public int sideRank(int element) {
    return (int)figure(element, 3);
  }

  private double figure(int element, int which) {
    return figures[FIGURES_EACH * (1 + element) + which];
  }
}
