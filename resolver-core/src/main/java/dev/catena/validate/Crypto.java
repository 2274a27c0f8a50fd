package dev.catena.validate;

import java.security.Provider;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Chooses who checks signatures: Amazon Corretto Crypto Provider if it is on the class path and
 * runs on this platform, else the JDK. No provider is registered with the JVM.
 *
 * <p>The native library is ten times as fast for P-256, but takes some tenths of a second to load.
 * So the JDK does the first checks, which are all that one lookup needs, and goes on until the
 * library has been loaded in the background.
 */
final class Crypto {
  private static final String NATIVE_PROVIDER =
      "com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider";
  private static final int CHECKS_BEFORE_LOADING = 32;

  private final AtomicInteger checksToGo;
  private volatile @Nullable Provider provider;

  Crypto(boolean allowNative) {
    checksToGo = new AtomicInteger(allowNative ? CHECKS_BEFORE_LOADING : 0);
  }

  /** Returns the provider for one check, or null for the JDK's. */
  @Nullable Provider provider() {
    if (checksToGo.get() > 0 && checksToGo.decrementAndGet() == 0) {
      Thread.ofPlatform().daemon().name("catena-crypto").start(this::loadNative);
    }
    return provider;
  }

  void loadNative() {
    try {
      Class<?> type = Class.forName(NATIVE_PROVIDER);
      Provider loaded = (Provider) type.getField("INSTANCE").get(null);
      type.getMethod("assertHealthy")
          .invoke(loaded); // Throws unless it loaded and passed its self-tests.
      provider = loaded;
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      LoggerFactory.getLogger(Crypto.class).debug("The JDK checks signatures: {}", e.toString());
    }
  }
}
