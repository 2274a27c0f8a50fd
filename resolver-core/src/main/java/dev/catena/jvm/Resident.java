package dev.catena.jvm;

import java.net.spi.InetAddressResolver;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An instance of Catena as the provider sees it. The two may belong to different copies of Catena,
 * as when the provider jar is the agent, so only the JDK's types pass between them.
 *
 * @param instance the {@code Catena}, of whichever copy
 * @param bound takes what {@link JdkCache#read} gave
 * @param servers gives the {@code host:port} of an SRV name's targets, in order; null once closed
 * @param meters gives the value of each meter by its name
 */
public record Resident(
    InetAddressResolver resolver,
    Object instance,
    Consumer<Map<String, Integer>> bound,
    Function<String, @Nullable List<String>> servers,
    Supplier<Map<String, Double>> meters) {

  /** Unpacks one of Catena's views, which supplies the {@link #parts} of its resident. */
  @SuppressWarnings("unchecked") // Every release keeps the order and types of the parts.
  public static Resident of(InetAddressResolver view) {
    List<?> parts = ((Supplier<List<?>>) view).get();
    return new Resident(
        view,
        parts.get(0),
        (Consumer<Map<String, Integer>>) parts.get(1),
        (Function<String, @Nullable List<String>>) parts.get(2),
        (Supplier<Map<String, Double>>) parts.get(3));
  }

  public List<?> parts() {
    return List.of(instance, bound, servers, meters);
  }
}
