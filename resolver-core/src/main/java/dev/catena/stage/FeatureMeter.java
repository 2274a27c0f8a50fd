package dev.catena.stage;

import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/** A counter or gauge of an optional feature, described without loading Micrometer. */
public record FeatureMeter(String name, String description, boolean isCounter, LongSupplier value) {
  public static FeatureMeter counter(String name, String description, LongAdder count) {
    return new FeatureMeter(name, description, true, count::sum);
  }

  public static FeatureMeter gauge(String name, String description, LongSupplier value) {
    return new FeatureMeter(name, description, false, value);
  }
}
