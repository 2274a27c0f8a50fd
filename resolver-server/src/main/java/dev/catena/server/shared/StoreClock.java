package dev.catena.server.shared;

/**
 * One reading of the store's clock, by which all replicas tell expiry, so that their own clocks do
 * not matter. It was taken at some moment between two readings of our ticker. Each conversion
 * assumes the moment that makes the result earliest, so a TTL can shrink but never grow.
 *
 * @param nanos the store's time since 1970
 */
record StoreClock(long nanos, long askedAt, long answeredAt) {
  long toStore(long tickerTime) {
    return nanos + (tickerTime - answeredAt);
  }

  long toTicker(long storeTime) {
    return askedAt + (storeTime - nanos);
  }
}
