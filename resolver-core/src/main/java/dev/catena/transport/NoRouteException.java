package dev.catena.transport;

import java.io.IOException;

/** This host cannot send to the address at all, as when it has no IPv6 route. */
public final class NoRouteException extends IOException {
  private static final long serialVersionUID = 1L;

  public NoRouteException(Exception cause) {
    super("no route", cause);
  }
}
