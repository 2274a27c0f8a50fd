package dev.catena.zone;

import dev.catena.config.Values;
import dev.catena.name.Names;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * Where a zone is kept: one value of the {@code zone-file} setting.
 *
 * @param origin the zone's name, or null if the file has to tell
 */
public record ZonePath(@Nullable Name origin, Path file) {
  /** Reads {@code [NAME=]FILE}. */
  public static ZonePath parse(String text) {
    int equals = text.indexOf('=');
    Name origin = equals < 0 ? null : Names.parse(text.substring(0, equals).strip());
    return new ZonePath(origin, Values.path(text.substring(equals + 1).strip()));
  }

  /** Returns the same zone, with a relative path taken to start at the folder of another file. */
  public ZonePath beside(Path other) {
    return new ZonePath(origin, other.resolveSibling(file));
  }

  @Override
  public String toString() {
    return origin == null ? file.toString() : Names.text(origin) + "=" + file;
  }
}
