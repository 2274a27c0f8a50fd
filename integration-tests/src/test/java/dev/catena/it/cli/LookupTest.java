package dev.catena.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Command;
import dev.catena.it.kit.Command.Output;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Project;
import dev.catena.it.kit.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;

/** {@code catena lookup} as a process, over real sockets. */
class LookupTest {
  private static final String ROOT = "127.53.0.1";

  @TempDir Path folder;
  private Hierarchy servers;

  @BeforeEach
  void start() throws IOException {
    servers = Hierarchy.of(Project.LAB_ZONES);
  }

  @AfterEach
  void stop() throws IOException {
    servers.close();
  }

  @Test
  void theTraceShowsReferralsAliasesAndChains() {
    assertThat(lookup("www.x.example", "-6", "--trace").out())
        .containsSubsequence(
            "referral from . to example. at ns.example.",
            "referral from example. to x.example.",
            "www.x.example. -> n.x.example. by CNAME [network]",
            "Chains of www.x.example. A6",
            "[bits 64-127, TTL 3",
            "= 2345:c1:ca11:1:1234:5678:9abc:def0");
  }

  @Test
  void theTraceShowsWhatCameFromTheCache() throws IOException {
    // Far enough behind the first that it starts only when the prefixes are known.
    List<String> names = new ArrayList<>();
    IntStream.range(0, 200).forEach(i -> names.add(i + ".a6.wild.example"));
    String out = lookup("-f", file(names), "-6", "--trace").out();

    assertThat(out.substring(out.indexOf("Chains of 199.")))
        .containsPattern("199.a6.wild.example. A6 64 .* network]")
        .containsPattern("c.net.alpha-tla.org. A6 0 .* cache]");
  }

  @Test
  void graphvizDrawsTheGraph() throws IOException {
    String dot = Prerequisites.program("dot");
    List<String> names =
        List.of("www.x.example", "loop-a.edge.example", "a\\\"\\\\N<b>&lt.example");
    Path graph = Files.writeString(folder.resolve("g"), lookup("-f", file(names), "--graph").out());
    Output drawn = Command.run(dot, "-Tsvg", graph.toString());

    assertThat(drawn.err()).isEmpty();
    assertThat(drawn.out())
        .contains(">Referrals<", ">2345:e:eb22:1:1234:5678:9abc:def0<", ">2001:db8:b::5<")
        .contains(">a\\&quot;\\\\N&lt;b&gt;&amp;lt.example.<");
  }

  @Test
  void anIncompleteSetIsSaidAndCanBeRefused() {
    Output partial = lookup("half-dead.edge.example", "--short");
    Output refused = lookup("half-dead.edge.example", "--short", "--require-complete");

    assertThat(partial.status()).isZero();
    assertThat(partial.out().lines()).containsExactly("2001:db8:1::c");
    assertThat(partial.err()).contains("addresses may be missing", "dead.example");
    assertFails(refused, "incomplete");
  }

  @Test
  void tooManyQueriesNameTheLimit() {
    assertFails(lookup("n.x.example", "--max-queries", "4"), "(limit: max-queries)");
  }

  @Test
  void theDeadlineNamesItsLimit() {
    servers.behave(ROOT, (request, normal) -> {});

    assertFails(lookup("n.x.example", "--timeout", "200ms"), "(limit: timeout)");
  }

  @Test
  void tooManyMissingServersNameTheLimit() throws IOException {
    List<String> lines =
        new ArrayList<>(List.of("@ NS a.root-servers.net.", "a.root-servers.net. A " + ROOT));
    IntStream.range(0, 12).forEach(i -> lines.add("test. NS ns.absent" + i + "."));
    servers.put(Hierarchy.zone(ROOT, ".", lines.toArray(new String[0])));

    assertFails(lookup("host.test", "A"), "(limit: max-failed-servers)");
  }

  @Test
  void aServerOnTheCommandLineIsAskedToRecurse() {
    try (FakeServer upstream = FakeServer.start(LookupTest::answerIfRecursive)) {
      Output found = lookup("host.test", "A", "@127.0.0.1:" + upstream.address().getPort());

      assertThat(found.out()).matches("host.test. \\d+ A 192.0.2.9\\R");
      assertThat(servers.takeQuestions()).isEmpty();
    }
  }

  @Test
  void aFileIsResolvedSideBySideButNotAllAtOnce() throws IOException {
    Set<Name> asked = ConcurrentHashMap.newKeySet();
    CompletableFuture<Integer> beforeAnyReply = new CompletableFuture<>();
    FakeServer.Handler slow =
        request -> {
          if (asked.add(request.name()) && asked.size() >= 64) {
            Thread.sleep(200); // Time for a 65th to show itself.
            beforeAnyReply.complete(asked.size());
          }
          if (beforeAnyReply.get() > 0) {
            answerIfRecursive(request);
          }
        };
    List<String> names = IntStream.range(0, 300).mapToObj(i -> "h" + i + ".test.").toList();
    try (FakeServer upstream = FakeServer.start(slow)) {
      String server = "@127.0.0.1:" + upstream.address().getPort();
      Output output = lookup("-f", file(names), "A", server, "--timeout", "60s");

      assertThat(output.out().lines().map(line -> line.split(" ", -1)[0]).toList())
          .isEqualTo(names);
      assertThat(output.err()).isEmpty();
      assertThat(beforeAnyReply).isCompletedWithValue(64);
    }
  }

  @Test
  void progressIsShownOnATerminal() throws IOException {
    String script = Prerequisites.program("script");
    Prerequisites.require(
        Command.run(script, "--version").out().contains("util-linux"), "script is not Linux's");
    servers.behave(ROOT, (request, normal) -> {});
    List<String> command = command("-f", file(List.of("n.x.example")), "--timeout", "1s");
    String quoted = "'" + String.join("' '", command) + "' >/dev/null";

    assertThat(Command.run(script, "-qc", quoted, "/dev/null").out())
        .contains("\r0 of 1 looked up")
        .contains("\rcatena: n.x.example.: ");
  }

  private static void answerIfRecursive(Request request) {
    Message reply = request.blank(Rcode.NOERROR);
    reply.getHeader().setFlag(Flags.RA);
    if (request.message().getHeader().getFlag(Flags.RD)) {
      reply.addRecord(Request.record(request.name() + " 60 A 192.0.2.9"), Section.ANSWER);
    }
    request.send(reply);
  }

  private static void assertFails(Output output, String cause) {
    assertThat(output.err().lines()).singleElement().asString().contains(cause);
    assertThat(output.out()).isEmpty();
    assertThat(output.status()).isEqualTo(3);
  }

  private String file(List<String> lines) throws IOException {
    return Files.write(folder.resolve("names.txt"), lines).toString();
  }

  private List<String> command(String... arguments) {
    List<String> command = new ArrayList<>(List.of(Project.LAUNCHER.toString(), "lookup"));
    command.addAll(servers.flags());
    command.addAll(List.of(arguments));
    return command;
  }

  private Output lookup(String... arguments) {
    return Command.run(new ProcessBuilder(command(arguments)));
  }
}
