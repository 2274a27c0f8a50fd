package dev.catena.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.catena.config.InputException;
import dev.catena.config.TextFile;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The secret that opens the admin port. No message ever shows it. */
public final class AdminToken {
  private final String secret;

  private AdminToken(String secret) {
    this.secret = secret;
  }

  /** Reads a file of one word, or throws an {@link InputException}. */
  public static AdminToken read(Path file) {
    String secret = TextFile.read(file).replaceAll("\\A[\\s\\h]+|[\\s\\h]+\\z", "");
    if (!secret.matches("[!-~]+")) {
      throw new InputException(
          file
              + ": expected a token, which is one word of ASCII; 'openssl rand -hex 16' makes one");
    }
    return new AdminToken(secret);
  }

  /** Returns the value of an Authorization header that presents the token. */
  public String authorization() {
    return "Bearer " + secret;
  }

  /** Takes it as a bearer token, or from a browser as the password of any user. */
  boolean isIn(@Nullable String authorization) {
    String[] words = String.valueOf(authorization).strip().split(" +", 2);
    String given =
        switch (words.length < 2 ? "" : words[0].toLowerCase(Locale.ROOT)) {
          case "bearer" -> words[1];
          case "basic" -> password(words[1]);
          default -> "";
        };
    return MessageDigest.isEqual(given.getBytes(UTF_8), secret.getBytes(UTF_8));
  }

  private static String password(String credentials) {
    try {
      String pair = new String(Base64.getDecoder().decode(credentials), UTF_8);
      return pair.substring(pair.indexOf(':') + 1);
    } catch (IllegalArgumentException notBase64) {
      return "";
    }
  }
}
