package org.rdfcard.rdf4j;

import java.lang.reflect.Method;
import org.eclipse.rdf4j.model.Value;

/**
 * The numbers that the native and LMDB stores give their terms. Hashing a term itself would fetch
 * its text, which costs as much as a look-up. Either store may be missing from the class path.
 */
final class Identifiers {
  /** As both stores have it. */
  static final long UNKNOWN = -1;

  private static final ClassValue<Method[]> GETTERS = new ClassValue<>() {
    @Override
    protected Method[] computeValue(Class<?> kind) {
      try {
        Method[] getters = {kind.getMethod("getValueStoreRevision"),
                            kind.getMethod("getInternalID")};
        Method.setAccessible(getters, true);
        return getters;
      } catch (NoSuchMethodException | RuntimeException missing) {
        return new Method[0];
      }
    }
  };

  /** That of the first term. The numbers of another store, or of another time, mean other terms. */
  private Object revision;

  long of(Value term) {
    Method[] getters = GETTERS.get(term.getClass());
    try {
      Object own = getters.length == 0 ? null : getters[0].invoke(term);
      revision = revision == null ? own : revision;
      return own != null && (own == revision || own.equals(revision))
          ? ((Number)getters[1].invoke(term)).longValue()
          : UNKNOWN;
    } catch (ReflectiveOperationException error) {
      return UNKNOWN;
    }
  }
}
