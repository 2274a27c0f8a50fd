package dev.catena.server.shared;

import dev.catena.config.InputException;
import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.config.TextFile;
import dev.catena.config.Values;
import dev.catena.transport.stream.Certificates;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The settings of the shared cache. While it is off, no other class here does any work. */
public final class StoreSettings {
  public static final Setting<StoreAddress> SHARED_CACHE =
      Setting.list(
          "shared-cache",
          "URL",
          List.of(),
          StoreAddress::parse,
          "Share the cache through redis://HOST:PORT, or rediss:// for TLS. Repeat for the nodes"
              + " of a cluster.");
  public static final Setting<Path> PASSWORD_FILE =
      Setting.optional(
          "shared-cache-password-file", "FILE", Values::path, "The shared cache's password.");
  public static final Setting<Path> CA =
      Setting.optional(
          "shared-cache-ca",
          "FILE",
          Values::path,
          "Trust these PEM certificates for rediss://, in place of the JVM's.");
  public static final Setting<Duration> TIMEOUT =
      Setting.of(
          "shared-cache-timeout",
          "T",
          "40ms",
          Values::positiveDuration,
          "How long a query may wait for the shared cache.");

  private StoreSettings() {}

  /**
   * Reads the files that the settings name, or throws an {@link InputException}.
   *
   * @return whether there is a shared cache
   */
  public static boolean check(Settings settings, Consumer<String> notices) {
    List<StoreAddress> addresses = settings.all(SHARED_CACHE);
    if (addresses.isEmpty()) {
      if (settings.isSet(PASSWORD_FILE) || settings.isSet(CA)) {
        notices.accept(PASSWORD_FILE + " and " + CA + " are not used without " + SHARED_CACHE);
      }
      return false;
    }
    for (StoreAddress address : addresses) {
      if (settings.isSet(CA) && !address.tls()) {
        throw new InputException(CA + " is set, but " + address + " has no TLS; use rediss://");
      }
      if (address.user() != null && !settings.isSet(PASSWORD_FILE)) {
        throw new InputException(SHARED_CACHE + ": a user needs " + PASSWORD_FILE);
      }
    }
    var unusedPassword = password(settings);
    var unusedAuthorities = settings.find(CA).map(Certificates::trust);
    return true;
  }

  static @Nullable String password(Settings settings) {
    Path file = settings.find(PASSWORD_FILE).orElse(null);
    if (file == null) {
      return null;
    }
    String password = TextFile.read(file).strip();
    if (password.isEmpty() || password.contains("\n")) {
      throw new InputException(file + ": expected a password, on one line");
    }
    return password;
  }
}
