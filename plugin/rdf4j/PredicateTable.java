package org.rdfcard.rdf4j;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.rdf4j.common.iteration.CloseableIteration;
import org.eclipse.rdf4j.model.Statement;
import org.eclipse.rdf4j.model.Value;
import org.rdfcard.jvm.HashTable;

/** One predicate's statements, by their subjects, their objects or both. */
final class PredicateTable {
  /** A row has the subject, the object, and the statement's place. */
  private static final int[] COLUMNS = {0, 1, 2};
  private static final int WIDTH = COLUMNS.length;

  /** The columns of each key. */
  private static final int[][] KEYS = {{}, {0}, {1}, {0, 1}};

  private final Identifiers identifiers = new Identifiers();
  private final List<Statement> statements = new ArrayList<>();

  /** Its size is limited by that of the statements. */
  private final HashTable rows = new HashTable(WIDTH, new AtomicLong(Long.MAX_VALUE));

  private PredicateTable() {
  }

  /** From 1 to 3, with a bit for each that is not null. */
  static int keyOf(Value subject, Value object) {
    return (subject == null ? 0 : 1) | (object == null ? 0 : 2);
  }

  /** Null if there are more, or if a term has no number, as before its transaction ends. */
  static PredicateTable read(CloseableIteration<? extends Statement> all, int key, long most) {
    PredicateTable table = new PredicateTable();
    while (all.hasNext()) {
      Statement next = all.next();
      long[] row = table.rowOf(next.getSubject(), next.getObject());
      if (row == null || table.size() == most || !table.rows.add(row, COLUMNS)) {
        return null;
      }
      table.statements.add(next);
    }
    table.rows.finish(KEYS[key]);
    return table;
  }

  int size() {
    return statements.size();
  }

  private long[] rowOf(Value subject, Value object) {
    long[] row = {subject == null ? 0 : identifiers.of(subject),
                  object == null ? 0 : identifiers.of(object), size()};
    return row[0] == Identifiers.UNKNOWN || row[1] == Identifiers.UNKNOWN ? null : row;
  }

  /** Null if only the store can tell. */
  List<Statement> find(Value subject, Value object) {
    long[] wanted = size() == 0 ? null : rowOf(subject, object);
    int bucket = wanted == null ? -1 : rows.find(wanted, KEYS[keyOf(subject, object)]);
    if (bucket < 0) {
      return wanted == null ? null : List.of();
    }
    List<Statement> found = new ArrayList<>();
    long[] cells = rows.cells();
    for (int at = WIDTH * rows.start(bucket); at < WIDTH * rows.start(bucket + 1); at += WIDTH) {
      if ((subject == null || cells[at] == wanted[0]) &&
          (object == null || cells[at + 1] == wanted[1])) {
        found.add(statements.get((int)cells[at + 2]));
      }
    }
    return found;
  }
}
