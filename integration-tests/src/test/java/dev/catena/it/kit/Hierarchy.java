package dev.catena.it.kit;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import dev.catena.zone.LocalZones;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;

/**
 * Authoritative servers on loopback addresses that share one free port, so that no root is needed.
 *
 * <p>A zone's text begins {@code ; server ADDRESS}, then {@code $ORIGIN NAME}. The server of the
 * root zone is the root hint.
 */
public final class Hierarchy implements AutoCloseable {
  /** Changes what a server does. {@code normal} is the reply that it would have sent. */
  @FunctionalInterface
  public interface Behaviour {
    void handle(Request request, Message normal) throws Exception;
  }

  private static final Pattern HEAD = Pattern.compile("; server (\\S+)\\s+\\$ORIGIN (\\S+)");

  private final Path folder;
  private final Map<String, LocalZones> zones = new ConcurrentHashMap<>();
  private final Map<String, FakeServer> servers = new ConcurrentHashMap<>();
  private final Map<String, Behaviour> behaviours = new ConcurrentHashMap<>();
  private final Queue<Request> log = new ConcurrentLinkedQueue<>();
  private volatile boolean logging = true;
  private int port;

  private Hierarchy(List<String> texts) throws IOException {
    folder = Files.createTempDirectory("catena-hierarchy");
    Set<String> addresses = new LinkedHashSet<>();
    for (String text : texts) {
      addresses.add(write(text));
    }
    // Of IPv6 addresses, only ::1 is there without root.
    addresses.removeIf(address -> address.contains(":") && !address.equals("::1"));
    addresses.forEach(this::load);
    for (int tries = 1; servers.size() < addresses.size(); tries++) {
      port = ThreadLocalRandom.current().nextInt(2_000, 10_000);
      try {
        for (String address : addresses) {
          start(address);
        }
      } catch (BindException e) {
        List.copyOf(servers.keySet()).forEach(this::stop);
        Prerequisites.require(tries < 20, "cannot listen on " + addresses + ": " + e.getMessage());
      }
    }
  }

  public static Hierarchy of(String... zones) throws IOException {
    return new Hierarchy(List.of(zones));
  }

  /** Serves a folder's zones, and further ones, which replace any of the same name and server. */
  public static Hierarchy of(Path zoneFolder, String... more) throws IOException {
    List<String> texts = new ArrayList<>();
    try (Stream<Path> files = Files.list(zoneFolder)) {
      for (Path file : files.sorted().toList()) {
        texts.add(Files.readString(file));
      }
    }
    texts.addAll(List.of(more));
    return new Hierarchy(texts);
  }

  /**
   * Returns a zone's text with an SOA, a TTL of an hour, and these lines, NS records among them.
   */
  public static String zone(String address, String origin, String... lines) {
    return "; server %s\n$ORIGIN %s\n$TTL 1h\n@ SOA ns.invalid. admin.invalid. 1 1h 15m 1w 5m\n%s\n"
        .formatted(address, origin, String.join("\n", lines));
  }

  /** Adds or replaces a zone, starting its server if need be. */
  public void put(String text) throws IOException {
    String address = write(text);
    load(address);
    if (!servers.containsKey(address)) {
      start(address);
    }
  }

  public void behave(String address, Behaviour behaviour) {
    behaviours.put(address, behaviour);
  }

  public void behaveNormally(String address) {
    behaviours.remove(address);
  }

  public Set<String> addresses() {
    return Set.copyOf(zones.keySet());
  }

  public void start(String address) throws IOException {
    InetSocketAddress socket = new InetSocketAddress(Addresses.parse(address), port);
    servers.put(address, new FakeServer(socket, request -> handle(address, request)));
  }

  /** Closes a server's sockets, so that queries to it are refused by the kernel. */
  public void stop(String address) {
    servers.remove(address).close();
  }

  public int port() {
    return port;
  }

  public Path hints() {
    return folder.resolve("root.hints");
  }

  /** Returns the settings that point a resolver at these servers. */
  public Settings settings() {
    return Settings.DEFAULTS
        .withText(EngineSettings.ROOT_HINTS, hints().toString())
        .withText(EngineSettings.UPSTREAM_PORT, Integer.toString(port));
  }

  /** Returns the same as command-line flags. */
  public List<String> flags() {
    return List.of("--root-hints", hints().toString(), "--upstream-port", Integer.toString(port));
  }

  /** Returns the queries received since the last call, in order. */
  public List<Request> takeRequests() {
    List<Request> taken = new ArrayList<>();
    for (Request request = log.poll(); request != null; request = log.poll()) {
      taken.add(request);
    }
    return taken;
  }

  /** Returns their questions, each as {@code name. TYPE}. */
  public List<String> takeQuestions() {
    return takeRequests().stream().map(Request::question).toList();
  }

  /** Keeps no more queries, for a long run. */
  public void stopLogging() {
    logging = false;
  }

  @Override
  public void close() throws IOException {
    servers.values().forEach(FakeServer::close);
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  private String write(String text) throws IOException {
    Matcher head = HEAD.matcher(text);
    if (!head.lookingAt()) {
      throw new IllegalArgumentException("no server and origin in: " + text);
    }
    String address = head.group(1);
    String file = head.group(2).replaceAll("[^\\w.-]", "_") + "_.zone";
    Files.writeString(Files.createDirectories(folder.resolve(address)).resolve("z" + file), text);
    if (head.group(2).equals(".")) {
      String type = address.contains(":") ? "AAAA" : "A";
      Files.writeString(
          hints(),
          ". 3600 NS a.root-servers.net.\na.root-servers.net. 3600 %s %s\n"
              .formatted(type, address));
    }
    return address;
  }

  private void load(String address) {
    zones.put(address, LocalZones.load(List.of(folder.resolve(address)), true));
  }

  private void handle(String address, Request request) throws Exception {
    if (logging) {
      log.add(request);
    }
    behaviours
        .getOrDefault(address, Request::send)
        .handle(request, answer(zones.get(address), request));
  }

  private static Message answer(LocalZones served, Request request) {
    Name zone = served.zoneOf(Names.holder(request.name(), request.type()));
    zone = zone != null ? zone : served.zoneOf(request.name());
    Message content = zone == null ? null : served.answer(zone, request.name(), request.type());
    Message reply = request.blank(content == null ? Rcode.REFUSED : content.getRcode());
    if (content == null || !content.getHeader().getFlag(Flags.AA)) {
      reply.getHeader().unsetFlag(Flags.AA);
    }
    for (int section = Section.ANSWER;
        content != null && section <= Section.ADDITIONAL;
        section++) {
      for (Record record : content.getSection(section)) {
        reply.addRecord(record, section);
      }
    }
    return reply;
  }
}
