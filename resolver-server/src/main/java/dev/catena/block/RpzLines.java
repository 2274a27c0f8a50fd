package dev.catena.block;

import dev.catena.config.InputException;
import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/**
 * Finds the name triggers among the lines of a response policy zone. The zone parser will not do:
 * it keeps every record, and refuses a whole zone for one bad line or a missing SOA record.
 */
final class RpzLines {
  /** What a line says. */
  sealed interface Meaning {}

  /** A rule for a name, or with {@link NameSet#BELOW} for those under it. */
  record Trigger(Name name, int extent, boolean passes) implements Meaning {}

  /** A line that is no rule of ours. */
  enum Other implements Meaning {
    STRUCTURE,
    UNSUPPORTED
  }

  private static final Pattern TTL = Pattern.compile("(?i)(\\d+[smhdw]?)+");
  private static final List<Name> OTHER_TRIGGERS =
      List.of(
          Name.fromConstantString("rpz-ip."),
          Name.fromConstantString("rpz-client-ip."),
          Name.fromConstantString("rpz-nsip."),
          Name.fromConstantString("rpz-nsdname."));

  private @Nullable Name origin;
  private @Nullable Name apex;
  private boolean inParentheses;

  /** Returns whether the line belongs to a record that an earlier line began. */
  boolean continues(List<String> words) {
    if (!inParentheses) {
      return false;
    }
    inParentheses = !words.getLast().endsWith(")");
    return true;
  }

  /** Reads a line of two words or more. */
  Meaning read(List<String> words, boolean indented) {
    try {
      return switch (words.getFirst().toUpperCase(Locale.ROOT)) {
        case "$TTL" -> Other.STRUCTURE;
        case "$ORIGIN" -> {
          origin = nameOf(words.get(1));
          yield Other.STRUCTURE;
        }
        default -> record(words, indented);
      };
    } catch (InputException badName) {
      return Other.UNSUPPORTED;
    }
  }

  private Meaning record(List<String> words, boolean indented) {
    // A line that repeats its owner adds no trigger. Some files indent lines that have one.
    boolean sameOwner = indented && typeAt(words, 0) >= 0;
    int at = typeAt(words, sameOwner ? 0 : 1);
    if (at < 0 || words.getFirst().startsWith("$")) {
      return Other.UNSUPPORTED;
    }
    int type = Type.value(words.get(at));
    String data = words.get(at + 1).toLowerCase(Locale.ROOT);
    if ((type == Type.A || type == Type.AAAA) && Addresses.parse(data) == null) {
      return Other.UNSUPPORTED; // Prose, such as "not a rule".
    }
    // A rule takes one line, so a stray parenthesis in one cannot hide the rest of the list.
    inParentheses =
        (type == Type.SOA || type == Type.RRSIG || type == Type.DNSKEY)
            && words.stream().anyMatch(word -> word.contains("("))
            && !words.getLast().endsWith(")");
    if (sameOwner) {
      return Other.STRUCTURE;
    }
    Name owner = nameOf(words.getFirst());
    if (type == Type.SOA) {
      apex = owner;
      origin = Objects.requireNonNullElse(origin, owner);
    } else if (apex == null) {
      apex = Objects.requireNonNullElse(origin, Name.root);
    }
    if (owner.equals(apex) || type == Type.NS || type == Type.RRSIG || type == Type.NSEC) {
      return Other.STRUCTURE;
    }
    Name name = Names.isBelow(owner, apex) ? Names.substitute(owner, apex, Name.root) : null;
    if (name == null
        || OTHER_TRIGGERS.contains(Names.ancestor(name, 1))
        || data.startsWith("rpz-tcp-only")) {
      return Other.UNSUPPORTED;
    }
    // An alias of the trigger itself is the older way to write rpz-passthru.
    boolean passes =
        type == Type.CNAME
            && (data.startsWith("rpz-passthru") || data.equalsIgnoreCase(Names.text(name)));
    return name.isWild()
        ? new Trigger(Objects.requireNonNull(Names.parent(name)), NameSet.BELOW, passes)
        : new Trigger(name, NameSet.NAME, passes);
  }

  /** Returns where the type stands after any TTL and class, or -1 unless one does, with data. */
  private static int typeAt(List<String> words, int start) {
    int at = start;
    while (at < words.size() && (words.get(at).equalsIgnoreCase("IN") || isTtl(words.get(at)))) {
      at++;
    }
    return at + 1 < words.size() && Type.value(words.get(at)) > 0 ? at : -1;
  }

  private static boolean isTtl(String word) {
    return Character.isDigit(word.charAt(0)) && word.length() <= 12 && TTL.matcher(word).matches();
  }

  private Name nameOf(String word) {
    return Names.parse(word, Objects.requireNonNullElse(origin, Name.root));
  }
}
