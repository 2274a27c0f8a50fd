package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.name.Names;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.xbill.DNS.Name;

/** What the name of a file says of the zone in it. */
public final class ZoneNaming {
  private static final List<String> ENDINGS = List.of(".zone", ".db", ".dns", ".hosts", ".txt");

  /** What editors, package managers and BIND leave beside a zone. */
  private static final String BY_PRODUCT =
      ".*(~|#|\\.(bak|backup|old|orig|save|swp|tmp|new|dist|rej|jnl|jbk|signed|(dpkg|ucf)-[a-z]+|rpm[a-z]+))";

  /** Besides the codes of ISO 3166. */
  private static final Set<String> USUAL_TOPS =
      Set.of(
          "uk",
          "eu",
          "com",
          "net",
          "org",
          "edu",
          "gov",
          "mil",
          "int",
          "arpa",
          "info",
          "biz",
          "name",
          "app",
          "dev",
          "xyz",
          "cloud",
          "online",
          "site",
          "shop",
          "tech",
          "example",
          "test",
          "invalid",
          "local",
          "localdomain",
          "lan",
          "home",
          "corp",
          "internal");

  /** Words with which people say what a file is for. */
  private static final Set<String> ROLES =
      Set.of(
          "named",
          "bind",
          "zone",
          "zones",
          "db",
          "dns",
          "hosts",
          "forward",
          "fwd",
          "for",
          "reverse",
          "rev",
          "master",
          "slave",
          "primary",
          "secondary",
          "pri",
          "sec",
          "internal",
          "external",
          "int",
          "ext",
          "public",
          "private",
          "old",
          "new",
          "export",
          "backup");

  private ZoneNaming() {}

  /** Returns whether a file's name is one of those that zones usually have. */
  static boolean isUsual(Path file) {
    String name = nameOf(file).toLowerCase(Locale.ROOT);
    return (name.startsWith("db.") && !name.matches(BY_PRODUCT))
        || ENDINGS.stream().anyMatch(name::endsWith);
  }

  /** Returns the zone that a file seems to be named after, or throws an input error. */
  static Name originOf(Path file) {
    String stem = stemOf(file).split(" ", 2)[0]; // A second download is "example.com (1).txt".
    String network = stem.replaceAll("(?i)^rev(erse)?[._-]|[._-]rev(erse)?$", "");
    if (network.matches("[0-9]{1,3}(\\.[0-9]{1,3}){0,2}")) {
      return Names.parse(
          String.join(".", List.of(network.split("\\.", -1)).reversed()) + ".in-addr.arpa");
    }
    try {
      return stem.equalsIgnoreCase("root") ? Name.root : Names.parse(stem);
    } catch (InputException e) {
      throw new InputException(
          "the file's name is not that of a zone; add $ORIGIN, or use --origin or --zone-file", e);
    }
  }

  /**
   * Returns whether the name leaves no real doubt, as example.com.zone does and forward.zone not.
   */
  static boolean isClear(Path file) {
    String stem = stemOf(file).toLowerCase(Locale.ROOT);
    List<String> labels = List.of(stem.split("\\.", -1));
    if (labels.size() == 1) {
      return stem.equals("root") || stem.equals("localhost");
    }
    String top = labels.getLast();
    // In example.com.internal, the last word names a view.
    boolean view =
        top.length() > 2 && List.of("com", "net", "org").contains(labels.get(labels.size() - 2));
    return isUsualTop(top)
        && !view
        && !ROLES.contains(labels.getFirst().split("-", 2)[0])
        && stem.matches("_?[a-z0-9.-]+");
  }

  /** Returns whether a label is one that whole domain names commonly end in. */
  public static boolean isUsualTop(String label) {
    String lower = label.toLowerCase(Locale.ROOT);
    return USUAL_TOPS.contains(lower)
        || lower.startsWith("xn--")
        || (lower.length() == 2
            && List.of(Locale.getISOCountries()).contains(lower.toUpperCase(Locale.ROOT)));
  }

  private static String stemOf(Path file) {
    String stem = nameOf(file).replaceFirst("(?i)^db\\.", "");
    // A browser saves example.com.zone as example.com.zone.txt.
    return stem.replaceFirst("(?i)\\.?\\.((zone|db)(\\.txt)?|dns|hosts|txt)$", "");
  }

  private static String nameOf(Path file) {
    return String.valueOf(file.getFileName());
  }
}
