package org.rdfcard.jena;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.atlas.AtlasException;
import org.apache.jena.query.ARQ;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.DatabaseMgr;

/**
 * Summarizes a TDB2 database by piping its quads to the rdfcard command. That is a process of its
 * own, so its memory is not a server's.
 */
public final class Analyze {
  private static final String USAGE =
      "Usage: rdfcard-jena analyze --loc DATABASE [OPTION of rdfcard summarize]...";

  private final List<String> command = new ArrayList<>();

  Analyze(Context context) {
    command.addAll(List.of(Settings.COMMAND.text(context, "rdfcard"), "summarize", "-", "--syntax",
                           "nquads", "--lenient", "--memory", Settings.MEMORY.text(context, "1G")));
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
      DatasetGraph dataset = connect(folder);
      Analyze analysis = new Analyze(ARQ.getContext());
      Path summary = Path.of(Store.of(dataset).ownSummary());
      analysis.run(dataset, summary, options);
      Files.write(optionsOf(summary), options);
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

  private static Path optionsOf(Path summary) {
    return summary.resolveSibling("rdfcard.options");
  }

  /** With the options of the last time, such as --no-text. */
  void repeat(DatasetGraph dataset, Path summary) throws IOException {
    Path kept = optionsOf(summary);
    run(dataset, summary, Files.exists(kept) ? Files.readAllLines(kept) : List.of());
  }

  /** The summary is replaced only by one of all the quads. */
  private void run(DatasetGraph dataset, Path summary, List<String> options) throws IOException {
    Path made = summary.resolveSibling("rdfcard-next.rcs");
    Path messages = summary.resolveSibling("rdfcard-next.log");
    List<String> words = new ArrayList<>(command);
    words.addAll(options);
    words.addAll(List.of("--output", made.toString()));
    Process process = null;
    try {
      process = new ProcessBuilder(words)
                    .redirectErrorStream(true)
                    .redirectOutput(messages.toFile())
                    .start();
      Exception failure = feed(dataset, process);
      if (process.onExit().join().exitValue() != 0 || failure != null) {
        List<String> said = Files.readAllLines(messages);
        throw new IOException(
            said.isEmpty()
                ? String.valueOf(failure)
                : String.join(" ", said.subList(Math.max(said.size() - 2, 0), said.size())),
            failure);
      }
      Files.move(made, summary, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      if (process != null) {
        process.destroy();
      }
      Files.deleteIfExists(made);
      Files.deleteIfExists(messages);
    }
  }

  private static Exception feed(DatasetGraph dataset, Process process) {
    try (OutputStream quads = new BufferedOutputStream(process.getOutputStream(), 1 << 16)) {
      Txn.executeRead(dataset, () -> RDFDataMgr.writeQuads(quads, dataset.find()));
      return null;
    } catch (IOException | RuntimeException error) {
      return error;
    }
  }
}
