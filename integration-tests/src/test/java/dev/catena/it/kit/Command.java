package dev.catena.it.kit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Runs a program to its end. */
public final class Command {
  /** What a program printed, and its exit status. */
  public record Output(int status, String out, String err) {}

  private Command() {}

  public static Output run(String... command) {
    return run(new ProcessBuilder(command));
  }

  public static Output run(ProcessBuilder builder) {
    try {
      Path out = Files.createTempFile("catena", ".out");
      Path err = Files.createTempFile("catena", ".err");
      Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try {
        process.getOutputStream().close();
        if (!process.waitFor(100, TimeUnit.SECONDS)) {
          throw new AssertionError("did not end: " + builder.command());
        }
        return new Output(process.exitValue(), Files.readString(out), Files.readString(err));
      } finally {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
        Files.delete(out);
        Files.delete(err);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError(e);
    }
  }
}
