package dev.catena.it.library.programs;

import dev.catena.Catena;
import dev.catena.JvmResolver;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;

/** Uses the library, taking each argument as a step. It closes nothing. */
public final class Application {
  private Application() {}

  public static void main(String[] steps) throws Exception {
    MeterRegistry registry = new SimpleMeterRegistry();
    try {
      for (String step : steps) {
        switch (step) {
          case "require" -> JvmResolver.requireActive();
          case "install" -> JvmResolver.install(own(registry));
          case "abandon" ->
              System.out.println(own(registry).addressesAsync("silent.test").isDone());
          case "count" ->
              System.out.println(
                  registry
                      .get("catena.lookups")
                      .tags("kind", "addresses", "outcome", "found")
                      .functionTimer()
                      .count());
          default -> System.out.println(InetAddress.getAllByName(step)[0].getHostAddress());
        }
      }
    } catch (IllegalStateException e) {
      System.out.println(e.getMessage());
    }
  }

  private static Catena own(MeterRegistry registry) {
    return Catena.builder().properties(System.getProperties()).meterRegistry(registry).build();
  }
}
