package org.rdfcard.jena;

import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.query.Query;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.ARQConstants;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphWrapper;
import org.apache.jena.sparql.core.DynamicDatasets;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.mem.DatasetGraphInMemory;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.sys.TDBInternal;
import org.rdfcard.jvm.Data;

/**
 * The data behind the wrappers that a server puts around it, some of them anew for each request.
 */
final class Store implements Data {
  private static final long LARGEST_COUNTED_ON_DISK = 5_000_000;
  private static final boolean HAS_TDB2 = Store.class.getClassLoader().getResource(
                                              "org/apache/jena/tdb2/sys/TDBInternal.class") != null;

  /** Null if it is not known. */
  final DatasetGraph dataset;
  final boolean isTdb2;
  private final boolean isDynamic;

  private Store(DatasetGraph dataset, boolean isTdb2, boolean isDynamic) {
    this.isDynamic = isDynamic;
    this.dataset = dataset;
    this.isTdb2 = isTdb2;
  }

  static Store of(DatasetGraph outer) {
    DatasetGraph dataset = outer;
    while (dataset instanceof DatasetGraphWrapper && !(HAS_TDB2 && Tdb2.holds(dataset))) {
      dataset = dataset instanceof DynamicDatasets.DynamicDatasetGraph
                    ? originalOf(dataset)
                    : ((DatasetGraphWrapper)dataset).getWrapped();
    }
    boolean isTdb2 = HAS_TDB2 && dataset != null && Tdb2.holds(dataset);
    return new Store(isTdb2 ? Tdb2.storage(dataset) : dataset, isTdb2,
                     outer instanceof DynamicDatasets.DynamicDatasetGraph);
  }

  /** Jena 4.5 does not tell what FROM was applied to. */
  private static DatasetGraph originalOf(DatasetGraph dynamic) {
    try {
      return (DatasetGraph)dynamic.getClass().getMethod("getOriginal").invoke(dynamic);
    } catch (ReflectiveOperationException missing) {
      return null;
    }
  }

  private boolean isOnDisk() {
    return isTdb2 ||
        (dataset != null && dataset.getClass().getName().startsWith("org.apache.jena.tdb"));
  }

  /** Jena's plain graphs in memory do, and one of an unknown kind may. */
  boolean mayMatchValues() {
    return !isOnDisk() && !(dataset instanceof DatasetGraphInMemory);
  }

  /** The query's, or null where FROM may replace it, or the store is of an unknown kind. */
  Graph defaultGraph(Context context) {
    Object query = context.get(ARQConstants.sysCurrentQuery);
    if (!(query instanceof Query) || ((Query)query).hasDatasetDescription() || isDynamic ||
        mayMatchValues()) {
      return null;
    }
    return isTdb2 && Tdb2.isUnion(context) ? dataset.getUnionGraph() : dataset.getDefaultGraph();
  }

  /** Where `analyze` puts the summary, or null. */
  String ownSummary() {
    return isTdb2 ? Tdb2.summaryOf(dataset) : null;
  }

  @Override
  public Object identity() {
    return dataset;
  }

  @Override
  public boolean canCount(long triples) {
    return !isOnDisk() || triples <= LARGEST_COUNTED_ON_DISK;
  }

  @Override
  public boolean isReadInBackground() {
    return false;
  }

  @Override
  public <T> T read(Supplier<T> reading) {
    return Txn.calculateRead(dataset, reading);
  }

  @Override
  public void writeQuads(OutputStream out) {
    Txn.executeRead(dataset, () -> RDFDataMgr.writeQuads(out, dataset.find()));
  }

  @Override
  public List<List<String>> firstIris(int triples) {
    List<List<String>> iris = new ArrayList<>();
    Iterator<Quad> quads = dataset.find();
    try {
      while (iris.size() < triples && quads.hasNext()) {
        Quad quad = quads.next();
        iris.add(Stream.of(quad.getSubject(), quad.getPredicate(), quad.getObject())
                     .filter(Node::isURI)
                     .map(Node::getURI)
                     .collect(Collectors.toList()));
      }
    } finally {
      Iter.close(quads);
    }
    return iris;
  }

  @Override
  public long[] sizes() {
    if (isTdb2) {
      return Tdb2.sizes(dataset);
    }
    long quads = 0;
    for (Node name : Iter.toList(dataset.listGraphNodes())) {
      quads += dataset.getGraph(name).size();
    }
    return new long[] {dataset.getDefaultGraph().size(), quads};
  }

  /** A class of its own, which is not loaded where TDB2 is missing. */
  private static final class Tdb2 {
    static boolean holds(DatasetGraph dataset) {
      return TDBInternal.getDatasetGraphTDB(dataset) != null;
    }

    static boolean isUnion(Context context) {
      return context.isTrue(TDB2.symUnionDefaultGraph1) ||
          context.isTrue(TDB2.symUnionDefaultGraph2);
    }

    static DatasetGraph storage(DatasetGraph dataset) {
      return TDBInternal.getDatasetGraphTDB(dataset);
    }

    /** Compacting replaces the folder of the storage, but not the one around it. */
    static String summaryOf(DatasetGraph storage) {
      var location = ((DatasetGraphTDB)storage).getLocation();
      return location.isMem()
          ? null
          : Path.of(location.getDirectoryPath()).resolveSibling("rdfcard.rcs").toString();
    }

    static long[] sizes(DatasetGraph storage) {
      DatasetGraphTDB disk = (DatasetGraphTDB)storage;
      return new long[] {disk.getTripleTable().getNodeTupleTable().size(),
                         disk.getQuadTable().getNodeTupleTable().size()};
    }
  }
}
