package dev.catena.forward;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * How one server of a forward zone is doing.
 *
 * @param roundTrip smoothed, or null before its first answer
 */
public record UpstreamStatus(Name zone, String server, State state, @Nullable Duration roundTrip) {
  /** A suspect is asked last, and one that is down is asked seldom. */
  public enum State {
    UNTRIED,
    UP,
    SUSPECT,
    DOWN
  }
}
