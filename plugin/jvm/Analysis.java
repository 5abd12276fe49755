package org.rdfcard.jvm;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Summarizes a store by piping its quads to the rdfcard command. That is a process of its own, so
 * its memory is not a server's.
 */
public final class Analysis {
  private final Data data;
  private final Path summary;
  private final Path keptOptions;
  private final List<String> command;

  public Analysis(Data data, Path summary, Settings settings) {
    this.data = data;
    this.summary = summary;
    keptOptions = summary.resolveSibling("rdfcard.options");
    command = List.of(settings.text(Settings.Name.COMMAND, "rdfcard"), "summarize", "-", "--syntax",
                      "nquads", "--lenient", "--memory", settings.text(Settings.Name.MEMORY, "1G"));
  }

  public void run(List<String> options) throws IOException {
    summarize(options);
    Files.write(keptOptions, options);
  }

  /** With the options of the last time, such as --no-text. */
  void repeat() throws IOException {
    summarize(Files.exists(keptOptions) ? Files.readAllLines(keptOptions) : List.of());
  }

  /** The summary is replaced only by one of all the quads. */
  private void summarize(List<String> options) throws IOException {
    Path messages =
        Files.createTempFile(summary.toAbsolutePath().getParent(), "rdfcard-next", ".log");
    Path made = Path.of(messages + ".rcs");
    List<String> words = new ArrayList<>(command);
    words.addAll(options);
    words.addAll(List.of("--output", made.toString()));
    Process process = null;
    try {
      process = new ProcessBuilder(words)
                    .redirectErrorStream(true)
                    .redirectOutput(messages.toFile())
                    .start();
      Exception failure = feed(process);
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

  private Exception feed(Process process) {
    try (OutputStream quads = new BufferedOutputStream(process.getOutputStream(), 1 << 16)) {
      data.writeQuads(quads);
      return null;
    } catch (IOException | RuntimeException error) {
      return error;
    }
  }
}
