package dev.catena.lookup;

import dev.catena.cache.Alias;
import dev.catena.cache.Delegation;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.xbill.DNS.Name;

/** What a lookup did, in order. Thread-safe. */
public final class Trace {
  /** One thing that happened. */
  public sealed interface Event {}

  /**
   * One exchange with a server.
   *
   * @param result the response code, or what went wrong
   */
  public record Exchanged(
      Question question, String server, Protocol protocol, String result, Duration took)
      implements Event {}

  /** A zone's servers referred the question to a child zone. */
  public record Referred(Name from, Delegation to) implements Event {}

  /** Iteration began at a delegation that was already known. */
  public record Resumed(Question question, Delegation at) implements Event {}

  /** An alias was followed. */
  public record Aliased(Alias alias, Origin origin) implements Event {}

  /** A question reached its records or their denial. */
  public record Concluded(Fact fact, Origin origin) implements Event {}

  /** Anything else worth telling, such as a fallback or a lame server. */
  public record Remark(String text) implements Event {}

  private final Queue<Event> events = new ConcurrentLinkedQueue<>();

  void add(Event event) {
    events.add(event);
  }

  public List<Event> events() {
    return List.copyOf(events);
  }
}
