package dev.catena.lookup;

/** A piece of a lookup. */
@FunctionalInterface
public interface Task<V> {
  V run(LookupContext context) throws LookupFailure;
}
