package dev.catena.block;

import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.config.TextLines;
import dev.catena.name.Escapes;
import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * Reads a list a line at a time, so that a large one is never in memory. Each line shows its own
 * format, because lists are often joined together.
 */
final class ListParser {
  /**
   * A list's rules, and the count, place and start of the first of those that are not supported.
   */
  record Parsed(Rules rules, int skipped, int line, String first) {
    /** A lone word in a page would otherwise block a whole top-level domain. */
    boolean isWebPage() {
      return first.startsWith("<") && skipped >= rules.size();
    }

    /** Returns the rules, after one warning if any were skipped. */
    Rules report(String source, Notices notices) {
      if (skipped > 0) {
        String what =
            skipped == 1
                ? " unsupported rule is skipped, on line "
                : " unsupported rules are skipped, the first on line ";
        notices.warn(source + ": " + skipped + what + line + ": " + Escapes.quote(first));
      }
      return rules;
    }
  }

  private static final Name LOCALHOST = Name.fromConstantString("localhost.");
  private static final Name LOCALDOMAIN = Name.fromConstantString("localhost.localdomain.");

  /** The endings of an Adblock rule that leave it a plain rule about a domain. */
  private static final Set<String> PLAIN_ENDINGS =
      Set.of("", "|", "$important", "|$important", "$all");

  private final NameSet.Builder listed = new NameSet.Builder();
  private final NameSet.Builder exceptions = new NameSet.Builder();
  private final RpzLines rpz = new RpzLines();

  private ListParser() {}

  /**
   * Reads a list, or throws an {@link InputException} if its text cannot be read.
   *
   * @param maxBytes the heap that its rules may take meanwhile
   */
  static Parsed parse(TextLines lines, long maxBytes) {
    ListParser parser = new ListParser();
    int skipped = 0;
    int firstNumber = 0;
    String first = "";
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (!parser.add(line) && skipped++ == 0) {
        firstNumber = lines.number();
        first = line.substring(0, Math.min(line.length(), 60)).strip();
      }
      if (parser.listed.peakBytes() + parser.exceptions.peakBytes() > maxBytes) {
        throw new InputException("it has too many rules (limit: block-list-max-size)");
      }
    }
    Rules rules = new Rules(parser.listed.build(), parser.exceptions.build());
    return new Parsed(rules, skipped, firstNumber, first);
  }

  /** Takes a line, and returns whether all of it is understood. */
  private boolean add(String line) {
    List<String> words = wordsOf(line);
    if (words.isEmpty() || words.getFirst().startsWith("!") || words.getFirst().startsWith("[")) {
      return true;
    }
    String first = words.getFirst();
    if (rpz.continues(words)) {
      return true;
    }
    if (isAddress(first)) {
      return addHosts(words.subList(1, words.size()));
    }
    if (words.size() > 1) {
      return addRpz(rpz.read(words, Character.isWhitespace(line.charAt(0))));
    }
    if (first.startsWith("||") || first.startsWith("@@||")) {
      return addAdblock(first);
    }
    // Lists made for other resolvers write a domain as *.name or .name, and mean the name too.
    int start = first.startsWith("*.") ? 2 : first.startsWith(".") ? 1 : 0;
    return add(listed, nameOf(first.substring(start)), NameSet.DOMAIN);
  }

  private boolean addHosts(List<String> names) {
    boolean understood = !names.isEmpty();
    for (String word : names) {
      int comment = word.indexOf('#');
      String text = comment < 0 ? word : word.substring(0, comment);
      Name name = nameOf(text);
      // Such files begin with the machine's own entries: broadcasthost, ip6-allnodes, 0.0.0.0.
      if (name == null ? !isAddress(text) : Names.depth(name) > 1) {
        understood &= add(listed, name, NameSet.NAME);
      }
      if (comment >= 0) {
        break;
      }
    }
    return understood;
  }

  private boolean addAdblock(String rule) {
    int end = rule.indexOf('^');
    return end > 0
        && PLAIN_ENDINGS.contains(rule.substring(end + 1).toLowerCase(Locale.ROOT))
        && add(
            rule.startsWith("@@") ? exceptions : listed,
            nameOf(rule.substring(rule.indexOf('|') + 2, end)),
            NameSet.DOMAIN);
  }

  private boolean addRpz(RpzLines.Meaning meaning) {
    if (meaning instanceof RpzLines.Trigger trigger) {
      return add(trigger.passes() ? exceptions : listed, trigger.name(), trigger.extent());
    }
    return meaning == RpzLines.Other.STRUCTURE;
  }

  private static boolean add(NameSet.Builder set, @Nullable Name name, int extent) {
    if (name == null || name.equals(Name.root)) {
      return false;
    }
    if (!Names.isAtOrBelow(name, LOCALHOST) && !name.equals(LOCALDOMAIN)) {
      set.add(name, extent);
    }
    return true;
  }

  /**
   * Splits a line at blanks, up to a comment. A # within a word is none: {@code example.org##.ad}
   * hides part of a page, and must not block the site.
   */
  private static List<String> wordsOf(String line) {
    List<String> words = new ArrayList<>(4);
    int comment = line.indexOf(';');
    int end = comment < 0 ? line.length() : comment;
    for (int start = 0, at = 0; at <= end; at++) {
      if (at == end || isBlank(line.charAt(at))) {
        if (at > start) {
          words.add(line.substring(start, at));
        }
        start = at + 1;
      } else if (at == start && line.charAt(at) == '#') {
        break;
      }
    }
    return words;
  }

  /** Text that was copied from a web page has no-break spaces. */
  private static boolean isBlank(char c) {
    return c <= ' ' || c == '\u00a0';
  }

  private static boolean isAddress(String word) {
    int scope = word.indexOf('%');
    return (Character.isDigit(word.charAt(0)) || word.indexOf(':') >= 0)
        && Addresses.parse(scope < 0 ? word : word.substring(0, scope)) != null;
  }

  /** Returns the name, or null if the text is a pattern, a URL, an address or anything else. */
  private static @Nullable Name nameOf(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < 0x80 && !Character.isLetterOrDigit(c) && c != '.' && c != '-' && c != '_') {
        return null;
      }
    }
    try {
      return text.isEmpty() || isAddress(text) ? null : Names.parse(text);
    } catch (InputException e) {
      return null;
    }
  }
}
