package dev.catena.it.library.programs;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.Security;

/** Prints an address for each name, and then the JDK's cache time. It knows nothing of Catena. */
public final class Resolve {
  private Resolve() {}

  public static void main(String[] names) {
    for (String name : names) {
      try {
        System.out.println(InetAddress.getAllByName(name)[0].getHostAddress());
      } catch (UnknownHostException e) {
        System.out.println(e.getMessage());
      }
    }
    System.out.println("ttl=" + Security.getProperty("networkaddress.cache.ttl"));
  }
}
