package dev.catena.server.shared;

import dev.catena.config.InputException;
import dev.catena.config.Values;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where the store is, from a URL such as {@code rediss://user@host:6379/0}. */
public record StoreAddress(
    boolean tls, @Nullable String user, String host, int port, int database) {
  private static final int USUAL_PORT = 6379;

  static StoreAddress parse(String text) {
    Matcher url =
        Pattern.compile(
                "(?i)(?:redis|valkey)(?<tls>s)?://(?:(?<user>[\\w.-]+)@)?"
                    + "(?:\\[(?<ipv6>[0-9a-f:.]+)]|(?<host>[\\w.-]+))"
                    + "(?::(?<port>\\d+))?(?:/(?<database>\\d{1,4})?)?")
            .matcher(text);
    if (!url.matches()) {
      // The text is not repeated if it may hold a password.
      throw text.contains("@") || text.contains("?")
          ? new InputException(
              "expected redis://USER@HOST:PORT; a password goes in shared-cache-password-file")
          : Values.expected("redis://HOST:PORT, or rediss://HOST:PORT for TLS", text);
    }
    String port = url.group("port");
    String database = url.group("database");
    return new StoreAddress(
        url.group("tls") != null,
        url.group("user"),
        url.group(url.group("host") != null ? "host" : "ipv6").toLowerCase(Locale.ROOT),
        port == null ? USUAL_PORT : Values.range(1, 65_535).apply(port),
        database == null ? 0 : Integer.parseInt(database));
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
