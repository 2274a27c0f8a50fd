package dev.catena;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.config.InputException;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineMeters;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import dev.catena.host.HostAnswer;
import dev.catena.host.ReverseAnswer;
import dev.catena.library.Calls;
import dev.catena.library.Calls.Call;
import dev.catena.library.Calls.Denied;
import dev.catena.library.DnsjavaView;
import dev.catena.library.ResultCache;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Statistics;
import dev.catena.lookup.Statistics.Kind;
import dev.catena.name.Escapes;
import dev.catena.resolve.Answer;
import dev.catena.system.Literals;
import dev.catena.wire.Addresses;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
import java.net.spi.InetAddressResolver;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.Type;

/**
 * A caching DNS resolver. It is thread-safe: make one, and share it.
 *
 * {@snippet :
 * try (Catena catena = Catena.builder().timeout(Duration.ofSeconds(2)).build()) {
 *   List<InetAddress> addresses = catena.addresses("www.example.org").inetAddresses();
 * }
 * }
 *
 * <p><b>Names</b> may be in any case, and internationalised. One with a final dot is absolute; the
 * system's search list, if in use, applies to any other. Text that cannot be a name causes {@link
 * IllegalArgumentException}.
 *
 * <p><b>A lookup</b> gives a result that is never empty, or fails with a {@link LookupException}.
 * It ends by its deadline. Results and negative answers are cached for their TTLs, and concurrent
 * lookups share identical questions.
 *
 * <p><b>Blocking calls</b> suit platform and virtual threads alike. An interrupt ends the wait with
 * {@link LookupException.Reason#CANCELLED}.
 *
 * <p><b>Asynchronous calls</b> never wait for the network, and report every failure through the
 * future. A cached result may be complete on return; any other is completed on a virtual thread of
 * its own. Cancelling the future stops the work. Neither that nor an interrupt affects other
 * lookups of the same name.
 *
 * <p><b>Closing</b> is optional, since no thread here keeps the JVM alive. A call after {@link
 * #close} causes {@link IllegalStateException}.
 */
public final class Catena implements AutoCloseable {
  /** Finished results get one part in this many of the caches' heap. */
  private static final int RESULTS_SHARE = 8;

  private final Engine engine;
  private final Ticker ticker;
  private final Calls<LookupException> calls;
  private final ResultCache<Host> results;
  private final Runnable removeMeters;
  private final AtomicBoolean closed = new AtomicBoolean();

  Catena(Settings settings, Ticker ticker, @Nullable MeterRegistry registry) {
    long bytes = settings.get(EngineSettings.CACHE_SIZE);
    String rest = Long.toString(bytes - bytes / RESULTS_SHARE);
    this.ticker = ticker;
    engine =
        new Engine(settings.withText(EngineSettings.CACHE_SIZE, rest), ticker, new Statistics());
    calls = new Calls<>(engine, LookupException::new);
    results = new ResultCache<>(engine, bytes / RESULTS_SHARE);
    removeMeters = registry == null ? () -> {} : bindTo(registry);
  }

  /** {@return a resolver with the default settings, which resolves as this machine does} */
  public static Catena create() {
    return builder().build();
  }

  /** {@return a builder with the default settings} */
  public static CatenaBuilder builder() {
    return new CatenaBuilder();
  }

  /**
   * Looks up a host's IPv4 and IPv6 addresses.
   *
   * @param name the host's name, or an address literal, which is returned as it is
   * @return at least one address
   * @throws LookupException if there is none, or none could be found
   */
  public Host addresses(String name) throws LookupException {
    return addresses(name, AddressFamily.ANY);
  }

  /**
   * Looks up a host's addresses of one family, or both.
   *
   * @param name the host's name, or an address literal, which is returned as it is
   * @param family which addresses are wanted
   * @return at least one address
   * @throws LookupException if there is none, or none could be found
   */
  public Host addresses(String name, AddressFamily family) throws LookupException {
    checkOpen();
    Host known = results.get(name, family.toEngine());
    return known != null ? known : calls.await(addressesCall(name, family));
  }

  /**
   * Starts {@link #addresses(String)}.
   *
   * @param name the host's name, or an address literal
   * @return the result to come
   */
  public CompletableFuture<Host> addressesAsync(String name) {
    return addressesAsync(name, AddressFamily.ANY);
  }

  /**
   * Starts {@link #addresses(String, AddressFamily)}.
   *
   * @param name the host's name, or an address literal
   * @param family which addresses are wanted
   * @return the result to come
   */
  public CompletableFuture<Host> addressesAsync(String name, AddressFamily family) {
    checkOpen();
    Host known = results.get(name, family.toEngine());
    return known != null
        ? CompletableFuture.completedFuture(known)
        : calls.start(addressesCall(name, family));
  }

  /**
   * Looks up the names of an address, under in-addr.arpa, or ip6.arpa and then ip6.int.
   *
   * @param address the address
   * @return at least one name
   * @throws LookupException if there is none, or none could be found
   */
  public HostNames reverse(InetAddress address) throws LookupException {
    checkOpen();
    return calls.await(reverseCall(address));
  }

  /**
   * Starts {@link #reverse}.
   *
   * @param address the address
   * @return the result to come
   */
  public CompletableFuture<HostNames> reverseAsync(InetAddress address) {
    checkOpen();
    return calls.start(reverseCall(address));
  }

  /**
   * Looks up the records of one type, following aliases. They come as the zone holds them: the
   * hosts file plays no part, and A6 records are not assembled.
   *
   * @param name their owner
   * @param type a constant of {@link Type}, or the number of any other type of data
   * @return at least one record
   * @throws LookupException if there is none, or none could be found
   */
  public DnsRecords records(String name, int type) throws LookupException {
    checkOpen();
    return calls.await(recordsCall(name, type));
  }

  /**
   * Starts {@link #records}.
   *
   * @param name their owner
   * @param type a constant of {@link Type}, or the number of any other type of data
   * @return the result to come
   */
  public CompletableFuture<DnsRecords> recordsAsync(String name, int type) {
    checkOpen();
    return calls.start(recordsCall(name, type));
  }

  /** Forgets every cached record, negative answer and failure, as after a change of network. */
  public void clearCache() {
    engine.caches().flush(name -> true);
    results.clear();
  }

  /**
   * Returns a view for dnsjava's {@link org.xbill.DNS.Lookup} and {@link
   * org.xbill.DNS.lookup.LookupSession}. It replies as a recursive server would, with AAAA records
   * made from A6 chains, and SERVFAIL for a failure. Those classes apply their own search list and
   * hosts file.
   *
   * <p>The view's timeout can shorten the deadline. Its other setters have no effect, since there
   * is no one exchange to configure, except that a TSIG key is refused.
   *
   * @return a new view that shares this resolver's caches
   */
  public Resolver asDnsjavaResolver() {
    return new DnsjavaView(engine, calls);
  }

  /**
   * Returns a view for an {@link java.net.spi.InetAddressResolverProvider} of your own. To use
   * Catena's provider, see {@link JvmResolver}.
   *
   * @param builtin the JDK's resolver, which gets the names that the DNS cannot know, and all names
   *     once this resolver is closed
   * @param localHostName this machine's name, which it also gets if the DNS does not know it
   * @return a new view that shares this resolver's caches
   */
  public InetAddressResolver asInetAddressResolver(
      InetAddressResolver builtin, String localHostName) {
    return new InetAddressView(this, engine, builtin, localHostName);
  }

  /**
   * Ends the lookups in progress with {@link LookupException.Reason#CANCELLED}, closes their
   * sockets and removes the meters. It does not wait, and does nothing the second time.
   */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      engine.close();
      results.clear();
      removeMeters.run();
    }
  }

  boolean isClosed() {
    return closed.get();
  }

  private void checkOpen() {
    if (closed.get()) {
      throw new IllegalStateException("the resolver is closed");
    }
  }

  private Runnable bindTo(MeterRegistry registry) {
    EngineMeters engineMeters = new EngineMeters(engine, registry);
    List<Meter> own = results.bindTo(registry);
    return () -> {
      engineMeters.close();
      own.forEach(registry::remove);
    };
  }

  private Call<Host> addressesCall(String name, AddressFamily family) {
    Objects.requireNonNull(family);
    return new Call<>(Kind.ADDRESSES, subject(name), context -> find(name, family, context));
  }

  private Host find(String name, AddressFamily wanted, LookupContext context)
      throws LookupFailure, Denied {
    Family family = wanted.toEngine();
    String kind =
        switch (wanted) {
          case IPV4 -> "IPv4 address";
          case IPV6 -> "IPv6 address";
          case ANY -> "address";
        };
    InetAddress literal = Literals.parse(name);
    if (literal != null) {
      if (!Literals.isOf(family, literal)) {
        throw new Denied(false, kind);
      }
      return Host.ofLiteral(name, literal, ticker);
    }
    ResultCache.Epoch epoch = results.epoch();
    HostAnswer answer = engine.addresses(name, family, context);
    if (!answer.isFound()) {
      throw new Denied(answer.isNameError(), kind);
    }
    Host host = Host.of(name, answer, ticker);
    results.put(name, family, host, host.weight(), answer.lifetime(), epoch);
    return host;
  }

  private Call<HostNames> reverseCall(InetAddress address) {
    return new Call<>(
        Kind.REVERSE,
        Addresses.text(address),
        context -> {
          ReverseAnswer answer = engine.names(address.getAddress(), context);
          if (!answer.answer().isFound()) {
            throw new Denied(answer.answer().isNameError(), "PTR record");
          }
          return new HostNames(answer, ticker);
        });
  }

  private Call<DnsRecords> recordsCall(String name, int type) {
    return new Call<>(
        Kind.RECORDS,
        subject(name),
        context -> {
          if (type < 1 || type > 0xffff || !(Type.isRR(type) || type == Type.ANY)) {
            throw new InputException("type " + type + " is not one that can be looked up");
          }
          Answer answer = engine.records(name, type, context);
          if (!answer.isFound()) {
            String wanted = Type.string(type) + " record";
            throw new Denied(answer.isNameError(), wanted);
          }
          return new DnsRecords(answer, ticker);
        });
  }

  /** Returns the caller's text as it may stand in a message, and so in a log. */
  private static String subject(String name) {
    return name.chars().allMatch(c -> c > ' ' && c <= '~') ? name : Escapes.quote(name);
  }
}
