package dev.catena.spring;

import dev.catena.Catena;
import dev.catena.CatenaBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ClassPathResource;

/** The application's {@code catena.*} properties, in any of the spellings that Spring allows. */
record CatenaProperties(Map<String, List<String>> settings) {
  static final String ENABLED = "catena.enabled";
  static final String PROVIDER = "catena.provider";

  /** The resource that {@link Metadata} writes: one name a line, marked if it takes a list. */
  static final String NAMES = "META-INF/catena-settings.txt";

  static final String LIST_MARK = "[]";

  private static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of("catena");
  private static final Set<String> SWITCHES = Set.of("enabled", "provider", "jmx");

  /** A setting that Catena refuses. */
  static final class BadSetting extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    BadSetting(String message) {
      super(message);
    }
  }

  static CatenaProperties of(Environment environment) {
    Binder binder = Binder.get(environment);
    Map<String, List<String>> settings = new TreeMap<>();
    List<String> known = names();
    for (String line : known) {
      String name = line.replace(LIST_MARK, "");
      String key = "catena." + name;
      if (line.endsWith(LIST_MARK)) {
        binder.bind(key, Bindable.listOf(String.class)).ifBound(all -> settings.put(name, all));
      } else {
        binder.bind(key, String.class).ifBound(value -> settings.put(name, List.of(value)));
      }
    }
    for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
      // CATENA_* variables may be the launcher's, or those that Kubernetes sets for a service.
      if (source instanceof IterableConfigurationPropertySource names
          && !(source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource)) {
        names.filter(PREFIX::isAncestorOf).forEach(name -> check(name, known));
      }
    }
    return new CatenaProperties(settings);
  }

  static boolean isOn(Environment environment, String name) {
    return Binder.get(environment).bind(name, Boolean.class).orElse(true);
  }

  Catena build() {
    CatenaBuilder builder = Catena.builder();
    try {
      settings.forEach((name, values) -> builder.set(name, values.toArray(String[]::new)));
    } catch (IllegalArgumentException e) {
      throw new BadSetting("catena." + e.getMessage());
    }
    try {
      return builder.build();
    } catch (IllegalArgumentException e) {
      throw new BadSetting("Catena cannot start: " + e.getMessage());
    }
  }

  /** A misspelt name must not silently drop the encryption or validation that it asks for. */
  private static void check(ConfigurationPropertyName name, List<String> known) {
    String word = name.getElement(1, ConfigurationPropertyName.Form.UNIFORM);
    boolean indexed = name.getNumberOfElements() == 3 && name.isNumericIndex(2);
    List<String> squeezed = known.stream().map(line -> line.replace("-", "")).toList();
    boolean single =
        name.getNumberOfElements() == 2 && (SWITCHES.contains(word) || squeezed.contains(word));
    boolean list =
        (name.getNumberOfElements() == 2 || indexed) && squeezed.contains(word + LIST_MARK);
    if (!single && !list) {
      throw new BadSetting(name + ": no such setting");
    }
  }

  private static List<String> names() {
    try {
      return new ClassPathResource(NAMES, CatenaProperties.class.getClassLoader())
          .getContentAsString(StandardCharsets.UTF_8)
          .lines()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
