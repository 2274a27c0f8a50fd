package dev.catena.it.library;

import static dev.catena.it.library.Jvm.LIBRARY;
import static dev.catena.it.library.Jvm.PROGRAMS;
import static dev.catena.it.library.Jvm.PROVIDER_JAR;
import static dev.catena.it.library.Jvm.path;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Command;
import dev.catena.it.kit.Command.Output;
import dev.catena.it.library.programs.Application;
import dev.catena.it.library.programs.Linked;
import dev.catena.it.library.programs.Resolve;
import java.io.File;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.lang.module.ResolvedModule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The provider in JVMs that are old, small, or have made up their minds. */
class AnyJvmTest {
  private static final String VIA_CATENA = "127.9.9.9";
  private static final String RESOLVE = Resolve.class.getName();
  private static final String APPLICATION = Application.class.getName();

  private Site site;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    site = new Site(folder, "");
    Files.writeString(site.hosts, VIA_CATENA + " localhost");
  }

  @AfterEach
  void stop() {
    site.close();
  }

  @Test
  void anInstanceCanBeInstalledAfterALookupWithoutTheSwitch() {
    // The JDK keeps its own answer, under the spelling that was asked for.
    List<String> options = site.jvmOptions().subList(1, site.jvmOptions().size());
    Output output =
        Jvm.run(
            options,
            "-cp",
            path(LIBRARY, PROGRAMS),
            APPLICATION,
            "localhost",
            "install",
            "LOCALHOST");
    assertThat(output.out().lines()).containsExactly("127.0.0.1", VIA_CATENA);
  }

  @Test
  void anAgentThatTheJdkWillNotTakeSaysSoOnceAndLetsTheProgramRun() {
    Output output =
        run(
            "-Djdk.net.hosts.file=" + site.hosts,
            "-javaagent:" + PROVIDER_JAR,
            "-cp",
            PROGRAMS,
            RESOLVE);
    assertThat(output.out().lines()).containsExactly("ttl=null");
    assertThat(output.err().lines()).singleElement().asString().contains("catena.hosts-file");
  }

  @Test
  void onAnOldJavaTheAgentWarnsAndLetsTheProgramRun() throws IOException {
    Output output =
        Command.run(
            Jvm.olderJava(),
            "-Dcatena.provider=true",
            "-javaagent:" + PROVIDER_JAR,
            "--dry-run",
            "-m",
            "jdk.jartool/sun.tools.jar.Main");
    assertThat(output.status()).as(output.err()).isZero();
    assertThat(output.err().lines()).singleElement().asString().contains("Catena needs Java 21");
  }

  @Test
  void theModuleNeedsNothingThatJlinkRefuses() {
    Path[] jars = Stream.of(LIBRARY.split(File.pathSeparator)).map(Path::of).toArray(Path[]::new);
    List<String> linked =
        Configuration.empty()
            .resolve(ModuleFinder.ofSystem(), ModuleFinder.of(jars), List.of("dev.catena"))
            .modules()
            .stream()
            .peek(module -> assertThat(module.reference().descriptor().isAutomatic()).isFalse())
            .map(ResolvedModule::name)
            .toList();
    Output output =
        run(
            "-p",
            LIBRARY,
            "--limit-modules=" + String.join(",", linked),
            "--add-modules=dev.catena",
            "-cp",
            PROGRAMS,
            Linked.class.getName());
    assertThat(output.out().lines()).as(output.err()).containsExactly(VIA_CATENA, VIA_CATENA);
    assertThat(output.err()).doesNotContain("Exception", "Error");
  }

  private Output run(String... arguments) {
    return Jvm.run(site.jvmOptions(), arguments);
  }
}
