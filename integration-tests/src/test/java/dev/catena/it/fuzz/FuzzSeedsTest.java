package dev.catena.it.fuzz;

import static org.assertj.core.api.Assertions.assertThatCode;

import dev.catena.it.kit.Project;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Gives each fuzz target the inputs in its folder: its seeds, and all that ever made it fail. */
class FuzzSeedsTest {
  private static final Path SEEDS = Project.RESOURCES.resolve("fuzz");

  static List<Path> inputs() throws IOException {
    try (Stream<Path> files = Files.walk(SEEDS)) {
      return files.filter(Files::isRegularFile).map(SEEDS::relativize).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("inputs")
  void theTargetHolds(Path input) throws Exception {
    Method target =
        Class.forName(getClass().getPackageName() + "." + input.getName(0))
            .getMethod("fuzzerTestOneInput", byte[].class);
    Object octets = Files.readAllBytes(SEEDS.resolve(input));

    assertThatCode(() -> target.invoke(null, octets)).doesNotThrowAnyException();
  }
}
