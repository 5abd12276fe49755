package org.rdfcard.jena;

import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.engine.iterator.QueryIterSingleton;

/** Counts the work of a join, in probes of a hash table, and stops it if the query is cancelled. */
final class TdbEffort {
  static final int PROBE = 1;
  static final int INSERT = 8;
  static final int READ = 8;
  static final int LOOKUP = 160;

  private static final int BETWEEN_CHECKS = 1 << 14;

  /** It is never read. Asking it throws once the query is cancelled, in any release of Jena. */
  final QueryIterator alarm;

  private long spent;
  private long nextCheck = BETWEEN_CHECKS;

  TdbEffort(ExecutionContext execution) {
    alarm = QueryIterSingleton.create(BindingFactory.empty(), execution);
  }

  long spent() {
    return spent;
  }

  void spend(int work) {
    spent += work;
    if (spent >= nextCheck) {
      nextCheck = spent + BETWEEN_CHECKS;
      alarm.hasNext();
    }
  }
}
