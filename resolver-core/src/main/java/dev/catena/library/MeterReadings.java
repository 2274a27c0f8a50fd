package dev.catena.library;

import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** The values of meters under flat names, such as {@code lookups.addresses.found}. */
public final class MeterReadings {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  /** Returns where the meters are to be put. */
  public MeterRegistry registry() {
    return registry;
  }

  public Map<String, Double> read() {
    Map<String, Double> values = new TreeMap<>();
    for (Meter meter : registry.getMeters()) {
      StringBuilder name = new StringBuilder(meter.getId().getName().replaceFirst("catena.", ""));
      for (Tag tag : meter.getId().getTags()) {
        if (!tag.getKey().equals(LibrarySettings.NAME.name())) {
          name.append('.').append(tag.getValue());
        }
      }
      if (meter instanceof FunctionTimer timer) {
        values.put(name.toString(), timer.count());
        values.put(name + ".seconds", timer.totalTime(TimeUnit.SECONDS));
      } else {
        values.put(name.toString(), meter.measure().iterator().next().getValue());
      }
    }
    return values;
  }
}
