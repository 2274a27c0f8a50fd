package dev.catena.name;

import java.util.function.Predicate;
import org.xbill.DNS.Name;

/** One name, or a name and all below it. */
public record Selection(Name name, boolean subtree) implements Predicate<Name> {
  @Override
  public boolean test(Name other) {
    return subtree ? Names.isAtOrBelow(other, name) : other.equals(name);
  }
}
