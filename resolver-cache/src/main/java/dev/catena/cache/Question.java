package dev.catena.cache;

import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/** A name and a record type, in class IN. Comparable, so that colliding hashes stay cheap. */
public record Question(Name name, int type) implements Comparable<Question> {
  @Override
  public int compareTo(Question other) {
    return type != other.type ? Integer.compare(type, other.type) : name.compareTo(other.name);
  }

  // Written out because the generated methods cost tens of milliseconds on first use.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Question that && type == that.type && name.equals(that.name);
  }

  @Override
  public int hashCode() {
    return 31 * name.hashCode() + type;
  }
}
