package dev.catena.wire;

import dev.catena.config.InputException;
import java.net.IDN;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.NameTooLongException;
import org.xbill.DNS.TextParseException;
import org.xbill.DNS.Type;

/** Operations on absolute names. No other package takes a name apart or prints one. */
public final class Names {
  private Names() {}

  /** Reads a name as a user types it, or throws an {@link InputException}. */
  public static Name parse(String text) {
    try {
      boolean ascii = text.chars().allMatch(c -> c < 0x80);
      return Name.fromString(ascii ? text : IDN.toASCII(text, IDN.ALLOW_UNASSIGNED), Name.root);
    } catch (TextParseException | IllegalArgumentException e) {
      throw new InputException("bad name: " + e.getMessage(), e);
    }
  }

  /** Returns the presentation form with its final dot, in printable ASCII. */
  public static String text(Name name) {
    return name.toString();
  }

  /** Returns a name and type as they stand in messages to the user. */
  public static String text(Name name, int type) {
    return text(name) + " " + Type.string(type);
  }

  /** Returns the name one level up (a label, or one bit of a bit string), or null for the root. */
  public static @Nullable Name parent(Name name) {
    return name.labels() == 1 ? null : new Name(name, 1);
  }

  /** Returns the number of levels below the root. */
  public static int depth(Name name) {
    return name.labels() - 1;
  }

  /** Returns the ancestor that is {@code depth} levels below the root. */
  public static Name ancestor(Name name, int depth) {
    return new Name(name, depth(name) - depth);
  }

  /** Returns whether the name is the zone or lies below it. */
  public static boolean isAtOrBelow(Name name, Name zone) {
    return name.subdomain(zone);
  }

  public static boolean isBelow(Name name, Name zone) {
    return isAtOrBelow(name, zone) && !name.equals(zone);
  }

  /** Applies a DNAME to a name below its owner. Returns null if the result is too long. */
  public static @Nullable Name substitute(Name name, Name owner, Name target) {
    try {
      return Name.concatenate(name.relativize(owner), target);
    } catch (NameTooLongException e) {
      return null;
    }
  }

  public static boolean hasBitString(Name name) {
    return false;
  }

  /**
   * Returns the ancestors to ask about on the way from a zone to a name, shortest first, with
   * neither end. There is one for each label; a run of bits counts as one label.
   */
  public static List<Name> stepsBetween(Name zone, Name name) {
    List<Name> steps = new ArrayList<>();
    for (int depth = depth(zone) + 1; depth < depth(name); depth++) {
      steps.add(ancestor(name, depth));
    }
    return steps;
  }
}
