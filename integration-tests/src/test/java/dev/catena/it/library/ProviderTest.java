package dev.catena.it.library;

import static dev.catena.it.library.Jvm.CORE;
import static dev.catena.it.library.Jvm.DEPENDENCIES;
import static dev.catena.it.library.Jvm.DNSJAVA;
import static dev.catena.it.library.Jvm.LIBRARY;
import static dev.catena.it.library.Jvm.PROGRAMS;
import static dev.catena.it.library.Jvm.PROVIDER_JAR;
import static dev.catena.it.library.Jvm.path;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.catena.it.kit.Command.Output;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Project;
import dev.catena.it.library.programs.Application;
import dev.catena.it.library.programs.Crowd;
import dev.catena.it.library.programs.Fetch;
import dev.catena.it.library.programs.Resolve;
import dev.catena.it.library.programs.ResolvingLogger;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The provider in JVMs of its own. Where the JDK's resolver might be the one to answer, they ask
 * only for localhost, so that nothing leaves the machine.
 */
class ProviderTest {
  /** What localhost is according to Catena's hosts file, and no other. */
  private static final String VIA_CATENA = "127.9.9.9";

  private static final String DNSJAVA_FIRST = path(DNSJAVA, CORE, DEPENDENCIES, PROGRAMS);
  private static final String RESOLVE = Resolve.class.getName();
  private static final String APPLICATION = Application.class.getName();

  @TempDir Path folder;
  private Site site;

  @BeforeEach
  void start() throws IOException {
    site = new Site(folder, "*.crowd.test 300 A 127.1.0.1");
    Files.writeString(site.hosts, VIA_CATENA + " localhost");
  }

  @AfterEach
  void stop() {
    site.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain dependency", "provider jar", "module path"})
  void anUnmodifiedHttpClientFollowsARenumberedChain(String launch) throws Exception {
    Prerequisites.require(
        NetworkInterface.getByInetAddress(Addresses.parse("::1")) != null, "IPv6 is off");
    // Without root, a mapped address is the only IPv6 address to be had besides ::1.
    String host = "web.test 300 A6 120 ::1 net.test.\nnet.test 1 A6 0 ";
    site.dns.serve(host + "::");
    HttpServer old = web("::1", 0, "old", () -> site.dns.serve(host + "::ffff:127.0.0.0"));
    int port = old.getAddress().getPort();
    HttpServer renumbered = web("127.0.0.1", port, "new", () -> {});
    String url = "http://web.test:" + port + "/";
    String main = Fetch.class.getName();
    try {
      Output output =
          switch (launch) {
            case "plain dependency" -> run("-cp", path(PROGRAMS, LIBRARY), main, url);
            case "provider jar" -> run("-cp", path(PROGRAMS, PROVIDER_JAR), main, url);
            default ->
                run("-javaagent:" + CORE, "-p", path(module(), LIBRARY), "-m", "app/" + main, url);
          };
      assertThat(output.out()).as(output.err()).isEqualToIgnoringNewLines("old new");
    } finally {
      old.stop(0);
      renumbered.stop(0);
    }
  }

  @Test
  void withoutTheSwitchNothingChanges() {
    Output output =
        run(
            "-Dcatena.provider=false",
            "-javaagent:" + PROVIDER_JAR,
            "-cp",
            PROGRAMS,
            RESOLVE,
            "localhost");
    assertThat(output.out()).doesNotContain(VIA_CATENA).contains("ttl=null");
    assertThat(output.err()).isEmpty();
  }

  @Test
  void theAgentWinsOverAnEarlierProviderAndPrintsNothing() {
    Output output =
        run(
            "-javaagent:" + PROVIDER_JAR,
            "-Dslf4j.provider=the.programs.Own",
            "-p",
            path(DNSJAVA, DEPENDENCIES),
            "--add-modules=org.dnsjava",
            "-cp",
            PROGRAMS,
            RESOLVE,
            "localhost");
    assertThat(output.out().lines()).containsExactly(VIA_CATENA, "ttl=0");
    assertThat(output.err()).isEmpty();
  }

  @Test
  void anEarlyCallWinsAndALateOneFailsClearly() {
    assertThat(run("-cp", DNSJAVA_FIRST, APPLICATION, "require", "localhost").out().lines())
        .containsExactly(VIA_CATENA);
    assertThat(run("-cp", DNSJAVA_FIRST, APPLICATION, "localhost", "require").out())
        .doesNotContain(VIA_CATENA)
        .contains("Catena is not the JVM's resolver", "-javaagent");
    assertThat(run("-Dcatena.provider=off", "-cp", DNSJAVA_FIRST, APPLICATION, "require").out())
        .contains("-Dcatena.provider=true");
  }

  @Test
  void anInstalledInstanceCountsTheJvmsLookupsOnTheModulePathToo() {
    Output output =
        run(
            "-p",
            LIBRARY,
            "--add-modules=dev.catena",
            "-cp",
            PROGRAMS,
            APPLICATION,
            "install",
            "localhost",
            "localhost",
            "count");
    assertThat(output.out().lines())
        .as(output.err())
        .containsExactly(VIA_CATENA, VIA_CATENA, "2.0");
  }

  @Test
  void theProviderJarTakesAnInstanceOfTheLibrary() {
    Output output =
        run(
            "-javaagent:" + PROVIDER_JAR,
            "-cp",
            DNSJAVA_FIRST,
            APPLICATION,
            "require",
            "localhost",
            "install",
            "localhost",
            "count");
    assertThat(output.out().lines()).containsExactly(VIA_CATENA, VIA_CATENA, "1.0");
  }

  @Test
  void theUsersOwnCacheTimeStands() throws IOException {
    Path security = Files.writeString(folder.resolve("security"), "networkaddress.cache.ttl=77");
    Output output =
        run(
            "-Djava.security.properties=" + security,
            "-cp",
            path(PROVIDER_JAR, PROGRAMS),
            RESOLVE,
            "localhost");
    assertThat(output.out().lines()).containsExactly(VIA_CATENA, "ttl=77");
  }

  @Test
  void aBadSettingIsOneLineAndNeverIgnored() {
    String line = "catena.timeout: expected a duration such as 500ms, 10s, 5m or 1d, got 'soon'";
    Output agent =
        run("-Dcatena.timeout=soon", "-javaagent:" + PROVIDER_JAR, "-cp", PROGRAMS, RESOLVE);
    assertThat(agent.status()).isEqualTo(2);
    assertThat(agent.err().lines()).containsExactly("catena: " + line);

    Output plain =
        run("-Dcatena.timeout=soon", "-cp", path(PROVIDER_JAR, PROGRAMS), RESOLVE, "a..b", "c..d");
    assertThat(plain.out().lines()).containsExactly(line, line, "ttl=0");
    assertThat(plain.err().lines()).containsExactly("catena: " + line);
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void aLoggerThatResolvesNamesDoesNotDeadlockTheStart(String loggerFirst) {
    String logger = ResolvingLogger.class.getName();
    Output output =
        run(
            "-Dslf4j.provider=" + logger,
            "-cp",
            path(LIBRARY, PROGRAMS),
            logger,
            loggerFirst,
            "a.crowd.test");
    assertThat(output.out().lines())
        .as(output.err())
        .containsExactlyInAnyOrder("logger true", "127.1.0.1");
  }

  @Test
  void theJvmExitsWithALookupInProgressAndNothingClosed() {
    Output output =
        run(
            "-Dcatena.timeout=1h",
            "-cp",
            path(LIBRARY, PROGRAMS),
            APPLICATION,
            "localhost",
            "abandon");
    assertThat(output.out().lines()).containsExactly(VIA_CATENA, "false");
    assertThat(output.status()).isZero();
  }

  @Test
  void tenThousandVirtualThreadsAllFinishAndLeaveNoSocket() throws IOException {
    Prerequisites.require(Files.exists(Path.of("/proc/self/fd")), "sockets are counted in /proc");
    site.configure("options timeout:30 attempts:3");
    Output output =
        run(
            "-Dcatena.timeout=80s",
            "-javaagent:" + PROVIDER_JAR,
            "-cp",
            PROGRAMS,
            Crowd.class.getName(),
            "1000");
    assertThat(output.out().lines())
        .as(output.err())
        .containsExactly("127.1.0.1", "{127.1.0.1=10000} sockets=0");
  }

  @Test
  void theProviderJarHoldsNothingThatCouldClash() throws IOException {
    try (ZipFile jar = new ZipFile(PROVIDER_JAR)) {
      assertThat(jar.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
          .filteredOn(name -> !name.startsWith("dev/catena/provider/"))
          .allMatch(name -> name.startsWith("META-INF/") && !name.endsWith(".class"))
          .filteredOn(name -> name.startsWith("META-INF/services/"))
          .containsExactlyInAnyOrder(
              "META-INF/services/java.net.spi.InetAddressResolverProvider",
              "META-INF/services/javax.naming.ldap.spi.LdapDnsProvider",
              "META-INF/services/dev.catena.provider.slf4j.spi.SLF4JServiceProvider");
    }
  }

  private Output run(String... arguments) {
    return Jvm.run(site.jvmOptions(), arguments);
  }

  /** Builds the client as a module that does not mention Catena. */
  private String module() throws IOException {
    Path descriptor =
        Files.writeString(
            folder.resolve("module-info.java"), "module app { requires java.net.http; }");
    Path source =
        Project.ROOT.resolve(
            "integration-tests/src/test/java/" + Fetch.class.getName().replace('.', '/') + ".java");
    String classes = folder.resolve("app").toString();
    List<String> arguments = List.of("-d", classes, descriptor.toString(), source.toString());
    ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
    assertThat(javac.run(System.out, System.err, arguments.toArray(String[]::new))).isZero();
    return classes;
  }

  private static HttpServer web(String address, int port, String page, Runnable onRequest)
      throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress(Addresses.parse(address), port), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            onRequest.run();
            exchange.sendResponseHeaders(200, page.length());
            exchange.getResponseBody().write(page.getBytes(UTF_8));
          }
        });
    server.start();
    return server;
  }
}
