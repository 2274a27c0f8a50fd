package dev.catena.spi;

import dev.catena.Catena;
import dev.catena.jvm.Handshake;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.net.spi.InetAddressResolver;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The JVM's resolver: the installed instance of Catena, or one that is started on first use.
 *
 * <p>Starting loads classes and the logging framework, which may resolve names or wait for a thread
 * that is doing so. So the start has a thread of its own, whose lookups go to the JDK's resolver.
 * Other threads wait for it, but only so long, since they may hold a lock that it needs. Nor does
 * the machine's own name wait, which logging frameworks ask for while they hold theirs.
 */
final class ActiveResolver implements InetAddressResolver {
  private static final long PATIENCE_SECONDS = 10;

  private final InetAddressResolver jdk;
  private final String ownName;
  private final AtomicReference<@Nullable InetAddressResolver> catena = new AtomicReference<>();
  private final Thread starter =
      Thread.ofPlatform()
          .name("catena-start")
          .daemon()
          .inheritInheritableThreadLocals(false)
          .unstarted(this::start);
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicBoolean told = new AtomicBoolean();
  private long patientUntil;
  private volatile @Nullable String problem;

  ActiveResolver(InetAddressResolver jdk, String ownName) {
    this.jdk = jdk;
    this.ownName = ownName;
    // The context loader of the first lookup may be one that shows nothing, or is soon undeployed.
    starter.setContextClassLoader(ActiveResolver.class.getClassLoader());
  }

  @Override
  public Stream<InetAddress> lookupByName(String name, LookupPolicy policy)
      throws UnknownHostException {
    if (Handshake.isAsked(name)) {
      throw new Handshake(this::requireStarted, view -> catena.set(view.apply(jdk, ownName)));
    }
    if (catena.get() == null && name.equalsIgnoreCase(ownName)) {
      try {
        return jdk.lookupByName(name, policy);
      } catch (UnknownHostException unknown) {
        // Then it is worth the wait.
      }
    }
    return current().lookupByName(name, policy);
  }

  @Override
  public String lookupByAddress(byte[] address) throws UnknownHostException {
    return current().lookupByAddress(address);
  }

  private InetAddressResolver current() throws UnknownHostException {
    InetAddressResolver running = catena.get();
    if (running != null) {
      return running;
    }
    try {
      awaitStart();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UnknownHostException("the lookup was cancelled");
    }
    running = catena.get();
    // The settings may ask for encryption or validation, so a mistake must not mean doing without.
    if (running == null && problem != null) {
      if (told.compareAndSet(false, true)) {
        System.err.println("catena: " + problem);
      }
      throw new UnknownHostException(problem);
    }
    return running != null ? running : jdk;
  }

  private void requireStarted() {
    try {
      if (catena.get() == null) {
        awaitStart();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (catena.get() == null && problem != null) {
      throw new IllegalStateException(problem);
    }
  }

  private void awaitStart() throws InterruptedException {
    if (Thread.currentThread().equals(starter)) {
      return;
    }
    var unused = ended.await(begin() - System.nanoTime(), TimeUnit.NANOSECONDS);
  }

  /** Returns the time after which nobody waits. */
  private synchronized long begin() {
    if (starter.getState() == Thread.State.NEW) {
      patientUntil = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
      starter.start();
    }
    return patientUntil;
  }

  private void start() {
    try {
      Catena started = Catena.builder().properties(System.getProperties()).build();
      if (!catena.compareAndSet(null, started.asInetAddressResolver(jdk, ownName))) {
        started.close();
      }
    } catch (IllegalArgumentException badSetting) {
      problem = badSetting.getMessage();
    } catch (RuntimeException | LinkageError e) {
      problem = "Catena could not start: " + e;
    } finally {
      ended.countDown();
    }
  }
}
