package dev.catena.config;

import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes Catena's own files, so that after a crash each holds its old content or its new. */
public final class WholeFile {
  /** Writes a file's content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private static final String DRAFT = ".draft";

  private WholeFile() {}

  /** Replaces a file, or the one that it links to, with one that only its owner can read. */
  public static void replace(Path file, Content content) throws IOException {
    Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
    Path folder = Objects.requireNonNull(target.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    String prefix = "." + target.getFileName() + ".";
    removeAbandonedDrafts(folder, prefix);
    Path draft = Files.createTempFile(folder, prefix + ProcessHandle.current().pid() + ".", DRAFT);
    try {
      // A stream, since an interrupt would close a channel.
      try (FileOutputStream raw = new FileOutputStream(draft.toFile())) {
        OutputStream out = new BufferedOutputStream(raw, 1 << 16);
        content.writeTo(out);
        out.flush();
        raw.getFD().sync();
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Returns the cause in a user's terms, where the JDK may give only a path. */
  public static String explain(IOException failure) {
    return switch (failure) {
      case AccessDeniedException unused -> "permission denied";
      case NoSuchFileException unused -> "no such file or folder";
      case FileAlreadyExistsException e -> e.getFile() + " is not a folder";
      case FileSystemException e when e.getReason() != null -> e.getReason();
      default -> String.valueOf(failure.getMessage());
    };
  }

  /** A process that was killed while it wrote leaves its draft behind. */
  private static void removeAbandonedDrafts(Path folder, String prefix) throws IOException {
    Pattern drafts =
        Pattern.compile(Pattern.quote(prefix) + "(\\d{1,18})\\.\\d+" + Pattern.quote(DRAFT));
    Instant longAgo = Instant.now().minus(Duration.ofHours(1));
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path each : files) {
        Matcher name = drafts.matcher(each.getFileName().toString());
        // In a container the next process often has the same id.
        if (name.matches()
            && (ProcessHandle.of(Long.parseLong(name.group(1))).isEmpty()
                || each.toFile().lastModified() < longAgo.toEpochMilli())) {
          Files.deleteIfExists(each);
        }
      }
    }
  }
}
