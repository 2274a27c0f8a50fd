package dev.catena.it.library;

import dev.catena.it.kit.Command;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Project;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The jars that users get, and another JVM to run them in. */
final class Jvm {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();
  static final String PROVIDER_JAR =
      Project.ROOT.resolve("resolver-core/target/catena-provider.jar").toString();
  static final String CORE = homeOf("dev.catena.Catena");
  static final String DNSJAVA = homeOf("org.xbill.DNS.Name");
  static final String PROGRAMS = homeOf(Jvm.class.getName());

  /** What resolver-core brings with it, without dnsjava. */
  static final String DEPENDENCIES =
      Stream.of(
              "dev.catena.cache.Caches",
              "dev.catena.micrometer.Presence",
              "com.github.benmanes.caffeine.cache.Caffeine",
              "org.jspecify.annotations.Nullable",
              "org.slf4j.Logger",
              "io.micrometer.core.instrument.Meter",
              "io.micrometer.common.KeyValue",
              "io.micrometer.observation.Observation")
          .map(Jvm::homeOf)
          .collect(Collectors.joining(File.pathSeparator));

  /** The plain dependency, in Maven's order. */
  static final String LIBRARY = path(CORE, DNSJAVA, DEPENDENCIES);

  private Jvm() {}

  static String path(String... entries) {
    return String.join(File.pathSeparator, entries);
  }

  static List<String> command(List<String> options, String... more) {
    List<String> command =
        new ArrayList<>(List.of(JAVA, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(options);
    command.addAll(List.of(more));
    return command;
  }

  static Command.Output run(List<String> options, String... more) {
    return Command.run(new ProcessBuilder(command(options, more)).directory(Project.ROOT.toFile()));
  }

  /** Returns the launcher of a Java from 9 to 20. */
  static String olderJava() throws IOException {
    File[] homes = Objects.requireNonNullElse(new File("/usr/lib/jvm").listFiles(), new File[0]);
    for (File home : homes) {
      Path release = home.toPath().resolve("release");
      if (Files.exists(release)
          && Files.readString(release).matches("(?s).*JAVA_VERSION=\"(9|1\\d|20)\\b.*")) {
        return home + "/bin/java";
      }
    }
    Prerequisites.require(false, "no Java older than 21 is installed under /usr/lib/jvm");
    throw new AssertionError();
  }

  private static String homeOf(String className) {
    try {
      Class<?> type = Class.forName(className, false, Jvm.class.getClassLoader());
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    } catch (ClassNotFoundException | URISyntaxException e) {
      throw new AssertionError(e);
    }
  }
}
