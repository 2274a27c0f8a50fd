package dev.catena.it.library.programs;

import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOP_FallbackServiceProvider;

/** A logging back end that resolves names while it starts, as real ones do. */
public final class ResolvingLogger extends NOP_FallbackServiceProvider {
  @Override
  public void initialize() {
    try {
      System.out.println("logger " + InetAddress.getAllByName("localhost")[0].isLoopbackAddress());
    } catch (UnknownHostException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void main(String[] args) throws Exception {
    if (Boolean.parseBoolean(args[0])) {
      LoggerFactory.getLogger("first").info("The logger starts before Catena");
    }
    System.out.println(InetAddress.getAllByName(args[1])[0].getHostAddress());
  }
}
