package dev.catena.jvm;

import dev.catena.config.InputException;
import dev.catena.config.Values;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.net.spi.InetAddressResolver;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The reply of Catena's provider to the lookup of a special name.
 *
 * <p>The JDK tells nobody which resolver it chose, but it passes that resolver's exceptions on. So
 * this one proves that lookups really reach Catena, and carries the means to control it, with no
 * static state. The name has an empty label, which every other resolver refuses without a query.
 */
public final class Handshake extends UnknownHostException {
  /** Makes a resolver from the JDK's own and the machine's name. */
  public interface View extends BiFunction<InetAddressResolver, String, InetAddressResolver> {}

  public static final String PROPERTY = "catena.provider";

  private static final long serialVersionUID = 1L;
  private static final String PREFIX = "who..resolves.";

  /** The provider jar has its own copy of this class, which only its message identifies. */
  private static final String GREETING = "Catena resolves for this JVM";

  private final transient Runnable starter;
  private final transient Consumer<View> installer;

  /**
   * Creates a reply. Either action throws an IllegalStateException if it cannot be done.
   *
   * @param starter makes sure that a resolver is running
   */
  public Handshake(Runnable starter, Consumer<View> installer) {
    super(GREETING);
    this.starter = starter;
    this.installer = installer;
  }

  public static boolean isAsked(String name) {
    return name.startsWith(PREFIX);
  }

  /** Reads the switch, or throws an IllegalStateException if it is neither on nor off. */
  public static boolean isSwitchedOn() {
    try {
      return Values.flag(System.getProperty(PROPERTY, "false").strip());
    } catch (InputException e) {
      throw new IllegalStateException(PROPERTY + ": " + e.getMessage(), e);
    }
  }

  /** Reaches the active provider, or throws an IllegalStateException that says why it is not. */
  public static Handshake meet() {
    if (!isSwitchedOn()) {
      throw inactive("start Java with -D" + PROPERTY + "=true");
    }
    if (System.getProperty("jdk.net.hosts.file") != null) {
      throw inactive("with jdk.net.hosts.file the JDK loads no provider; use catena.hosts-file");
    }
    UnknownHostException reply = ask();
    if (reply instanceof Handshake handshake) {
      return handshake;
    }
    if (reply != null && GREETING.equals(reply.getMessage())) {
      return new Handshake(
          () -> {},
          view -> {
            throw new IllegalStateException(
                "another copy of Catena, such as the provider jar, resolves for this JVM and cannot"
                    + " take this instance; use resolver-core's own jar as the agent");
          });
    }
    throw inactive(
        "the JDK chose its resolver at an earlier lookup, when another provider came first or "
            + PROPERTY
            + " was not set; start Java with -javaagent: and the path of Catena's jar");
  }

  public void start() {
    starter.run();
  }

  public void install(View view) {
    installer.accept(view);
  }

  private static @Nullable UnknownHostException ask() {
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(new SoleProviderLoader());
    try {
      // A fresh name each time gets past the JDK's negative cache.
      var unused = InetAddress.getAllByName(PREFIX + System.nanoTime());
      return null;
    } catch (UnknownHostException reply) {
      return reply;
    } finally {
      thread.setContextClassLoader(usual);
    }
  }

  private static IllegalStateException inactive(String why) {
    return new IllegalStateException("Catena is not the JVM's resolver: " + why);
  }
}
