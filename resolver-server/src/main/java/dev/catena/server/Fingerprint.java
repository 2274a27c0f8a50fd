package dev.catena.server;

import dev.catena.config.InputException;
import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.config.TextLines;
import dev.catena.engine.EngineSettings;
import dev.catena.persist.CacheFile;
import dev.catena.zone.ZonePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * What an engine is made from: its settings, and the content of the files that they name. While
 * that stays equal, a reload keeps the engine and so its cache. In any doubt it is unequal.
 */
record Fingerprint(List<Object> parts) {
  /** The engine itself writes these. */
  private static final List<Setting<?>> OWN_FILES =
      List.of(EngineSettings.TRUST_ANCHOR_STATE, CacheFile.CACHE_FILE);

  static Fingerprint of(Settings settings) {
    List<Object> parts = new ArrayList<>();
    for (Setting<?> setting : EngineSettings.ALL) {
      parts.add(settings.all(setting));
      for (Object value : settings.all(setting)) {
        if (value instanceof Path path && !OWN_FILES.contains(setting)) {
          parts.add(contentOf(path));
        } else if (value instanceof ZonePath zone) {
          parts.add(contentOf(zone.file()));
        }
      }
    }
    return new Fingerprint(parts);
  }

  private static Object contentOf(Path path) {
    try (Stream<Path> files = Files.isDirectory(path) ? Files.list(path) : Stream.of(path)) {
      List<String> digests = new ArrayList<>();
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        try (TextLines lines =
            new TextLines(
                file.toString(), new DigestInputStream(Files.newInputStream(file), digest))) {
          for (String line = lines.next(); line != null; line = lines.next()) {
            if (line.indexOf('$') >= 0 && line.toUpperCase(Locale.ROOT).contains("$INCLUDE")) {
              return new Object();
            }
          }
        }
        digests.add(file + " " + HexFormat.of().formatHex(digest.digest()));
      }
      return digests;
    } catch (IOException | InputException | NoSuchAlgorithmException e) {
      return new Object();
    }
  }
}
