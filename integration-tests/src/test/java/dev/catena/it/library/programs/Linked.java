package dev.catena.it.library.programs;

import dev.catena.Catena;
import dev.catena.JvmResolver;
import java.net.InetAddress;

/** Uses the library and the provider, with no mention of Micrometer. */
public final class Linked {
  private Linked() {}

  public static void main(String[] unused) throws Exception {
    JvmResolver.requireActive();
    System.out.println(InetAddress.getByName("localhost").getHostAddress());
    try (Catena catena = Catena.builder().properties(System.getProperties()).build()) {
      System.out.println(catena.addresses("localhost").addresses().getFirst());
    }
  }
}
