package dev.catena.transport;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Unpredictable ids and ports. Seeding takes a while, so it waits for the first query. */
final class Entropy {
  private static final int BATCH = 512;

  private final ByteBuffer pool = ByteBuffer.allocate(BATCH).position(BATCH);
  private final ReentrantLock lock = new ReentrantLock();
  private @Nullable SecureRandom random;

  /** Returns a number from 0 to 65,535. */
  int next() {
    lock.lock();
    try {
      if (!pool.hasRemaining()) {
        random = random == null ? new SecureRandom() : random;
        random.nextBytes(pool.clear().array());
      }
      return pool.getChar();
    } finally {
      lock.unlock();
    }
  }
}
