package org.rdfcard.jvm;

/** What rdfcard_estimator_order gives, by the number of an element. */
public final class Order {
  /** 1 if it is changed and -1 if it must stay, the cost, and then each element's rank and rows. */
  private final double[] figures;

  Order(double[] figures) {
    this.figures = figures;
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

  public int rank(int element) {
    return (int)figures[2 + 2 * element];
  }

  /** NaN if they were not estimated. */
  public double rows(int element) {
    return figures[3 + 2 * element];
  }
}
