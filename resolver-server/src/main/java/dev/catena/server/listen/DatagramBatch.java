package dev.catena.server.listen;

import dev.catena.reply.ReplyMessages;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import java.util.ArrayList;
import java.util.List;

/**
 * The buffers through which one UDP socket reads a batch of queries and writes their replies.
 *
 * <p>They are used again for every batch, so they stay in the processor's cache and cost no
 * allocation. That is safe because each query is copied out before the next read. Netty prepares
 * every slot before each read, so the number of slots follows the load.
 *
 * <p>Used only on the socket's event loop.
 */
final class DatagramBatch {
  /**
   * A longer query is cut, and so malformed. Not a power of two, or slots would share cache sets.
   */
  static final int SLOT_BYTES = 2048 + 64;

  private static final int FEWEST_SLOTS = 4;
  private static final int MOST_SLOTS = 64;

  private final ByteBuf queries = Unpooled.directBuffer(MOST_SLOTS * SLOT_BYTES);
  private final List<ByteBuf> replies = new ArrayList<>();
  private int slots = FEWEST_SLOTS;
  private int read;
  private int written;

  /** Returns the source of buffers for a transport that fills many slots with one read. */
  RecvByteBufAllocator receiver() {
    return new DefaultMaxMessagesRecvByteBufAllocator(1) {
      @Override
      @SuppressWarnings("deprecation") // Netty's interface leaves no choice of return type.
      public Handle newHandle() {
        return new MaxMessageHandle() {
          @Override
          public int guess() {
            return slots * SLOT_BYTES;
          }

          @Override
          public ByteBuf allocate(ByteBufAllocator unused) {
            return queries.retainedSlice(0, guess()).clear();
          }
        };
      }
    };
  }

  void countQuery() {
    read++;
  }

  /** Returns a buffer that holds a reply, for the socket to release once it is sent. */
  ByteBuf hold(byte[] reply, ByteBufAllocator otherwise) {
    if (written == replies.size() && written < MOST_SLOTS) {
      replies.add(Unpooled.directBuffer(ReplyMessages.EDNS_PAYLOAD));
    }
    // A socket that could not send at once still has its buffers from an earlier batch.
    boolean free = written < MOST_SLOTS && replies.get(written).refCnt() == 1;
    ByteBuf buffer =
        free ? replies.get(written++).retain().clear() : otherwise.directBuffer(reply.length);
    return buffer.writeBytes(reply);
  }

  void finish() {
    slots = Math.clamp(Math.max(2 * read, slots - 1), FEWEST_SLOTS, MOST_SLOTS);
    read = 0;
    written = 0;
  }

  void release() {
    queries.release();
    replies.forEach(ByteBuf::release);
  }
}
