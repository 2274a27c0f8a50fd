package dev.catena;

import dev.catena.lookup.Statistics.Outcome;
import java.net.UnknownHostException;
import java.util.Objects;

/**
 * A lookup that gave no result. The message is one line that names the question and the cause. Code
 * that handles {@link UnknownHostException} or {@link java.io.IOException} handles this too.
 */
public final class LookupException extends UnknownHostException {
  private static final long serialVersionUID = 1L;

  /** Why there is no result. The first two are answers; the others mean that there was none. */
  public enum Reason {
    /** The name does not exist (NXDOMAIN). */
    NO_SUCH_NAME,
    /** The name exists, but has nothing of the kind that was asked for. */
    NO_DATA,
    /** The servers stayed silent, or the deadline passed. */
    TIMEOUT,
    /** The servers were unreachable, refused, or sent nothing usable. */
    SERVER_FAILURE,
    /** The lookup passed a limit, which the message names, or met a loop of aliases. */
    LIMIT,
    /** DNSSEC validation failed. */
    BOGUS,
    /** Addresses may be missing, and {@link CatenaBuilder#requireComplete} refuses such a set. */
    INCOMPLETE,
    /** The thread was interrupted, and keeps that status, or the resolver was closed. */
    CANCELLED
  }

  /** Why there is no result. */
  private final Reason reason;

  /**
   * Creates a failure, as a stub in a test would.
   *
   * @param reason why there is no result
   * @param message one line that names the question and the cause
   */
  public LookupException(Reason reason, String message) {
    super(message);
    this.reason = Objects.requireNonNull(reason);
  }

  static LookupException of(Outcome outcome, String message) {
    return new LookupException(Reason.valueOf(outcome.name()), message);
  }

  /** {@return why there is no result} */
  public Reason reason() {
    return reason;
  }
}
