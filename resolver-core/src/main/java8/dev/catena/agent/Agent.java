package dev.catena.agent;

import dev.catena.JvmResolver;

/**
 * The entry point for {@code -javaagent}. This package is compiled for Java 8, because a JVM that
 * cannot load an agent aborts, and JAVA_TOOL_OPTIONS reaches every JVM on a machine.
 */
public final class Agent {
  private static final int OLDEST_JAVA = 21;
  private static final String JAVA = System.getProperty("java.specification.version");

  private Agent() {}

  public static void premain(String arguments) {
    if (canRunCatena()) {
      JvmResolver.premain(arguments);
    } else {
      System.err.println(
          "catena: Java " + JAVA + " keeps its own resolver; Catena needs Java 21 or newer");
    }
  }

  static boolean canRunCatena() {
    return !JAVA.startsWith("1.") && Integer.parseInt(JAVA) >= OLDEST_JAVA;
  }
}
