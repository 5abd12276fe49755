package org.rdfcard.jena;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.query.ARQ;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.tdb2.DatabaseMgr;
import org.rdfcard.jvm.Analysis;

/** The command that summarizes a TDB2 database. */
public final class Analyze {
  private static final String USAGE =
      "Usage: rdfcard-jena analyze --loc DATABASE [OPTION of rdfcard summarize]...";

  private Analyze() {
  }

  public static void main(String[] arguments) {
    List<String> options = new ArrayList<>();
    for (String argument : arguments) {
      options.addAll(argument.startsWith("--loc=") ? List.of(argument.split("=", 2))
                                                   : List.of(argument));
    }
    int place = options.indexOf("--loc");
    if (place < 0 || place + 1 == options.size()) {
      System.err.println(USAGE);
      System.exit(2);
    }
    Path folder = Path.of(options.remove(place + 1));
    options.remove(place);
    try {
      Store store = Store.of(connect(folder));
      Path summary = Path.of(store.ownSummary());
      new Analysis(store, summary, Plugin.settingsOf(ARQ.getContext())).run(options);
      System.out.println(summary);
    } catch (IOException | JenaException | AtlasException error) {
      System.err.println("rdfcard-jena: " + folder + ": " + error.getMessage());
      System.exit(1);
    }
  }

  /** Jena would make a database where there is none. */
  private static DatasetGraph connect(Path folder) throws IOException {
    try (Stream<Path> files = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
      if (files.noneMatch(file -> file.getFileName().toString().startsWith("Data-"))) {
        throw new IOException("this is no TDB2 database");
      }
    }
    return DatabaseMgr.connectDatasetGraph(folder.toString());
  }
}
