package dev.catena;

import dev.catena.jvm.Handshake;
import org.jspecify.annotations.Nullable;

/**
 * Catena as the resolver behind {@link java.net.InetAddress}, and so behind every socket, HTTP
 * client and database driver in the JVM.
 *
 * <p>The system property {@code catena.provider=true} switches it on. The JDK then chooses its
 * resolver once, at the first lookup, and takes the first provider that it finds, which may be
 * another library's. Both methods here make it choose Catena if it has not chosen yet, so call one
 * of them first thing in {@code main}. If a lookup can come even earlier, start the JVM with {@code
 * -javaagent:} and the path of Catena's jar.
 */
public final class JvmResolver {
  static final String PROPERTY = Handshake.PROPERTY;

  private JvmResolver() {}

  /**
   * Makes sure that {@code InetAddress} resolves through Catena. Unless an instance was installed,
   * it starts one from the {@code catena.*} system properties. It sends nothing.
   *
   * @throws IllegalStateException if not; the message says why, and what to do
   */
  public static void requireActive() {
    Handshake.meet().start();
  }

  /**
   * Makes {@code InetAddress} resolve through an instance of your own from now on, in place of the
   * one that system properties configure. If you close it, the JDK's resolver takes over until you
   * install another.
   *
   * @param catena the instance
   * @throws IllegalStateException if Catena is not the JVM's resolver; the message says why
   */
  public static void install(Catena catena) {
    Handshake.meet().install(catena::asInetAddressResolver);
  }

  /**
   * The entry point for {@code -javaagent}, which is not for applications. It changes no class. If
   * the provider is switched on, it does what {@link #requireActive} does, and if that fails it
   * prints the reason and ends the JVM with status 2.
   *
   * @param arguments ignored
   */
  @SuppressWarnings("SystemExitOutsideMain") // An exception from here would abort the JVM noisily.
  public static void premain(@Nullable String arguments) {
    try {
      if (Handshake.isSwitchedOn()) {
        requireActive();
      }
    } catch (IllegalStateException e) {
      System.err.println("catena: " + e.getMessage());
      System.exit(2);
    }
  }
}
