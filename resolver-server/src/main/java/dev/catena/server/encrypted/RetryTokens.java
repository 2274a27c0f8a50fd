package dev.catena.server.encrypted;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.quic.Quic;
import io.netty.handler.codec.quic.QuicTokenHandler;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.concurrent.TimeUnit;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;

/**
 * Makes a client prove its address before it costs a handshake or a connection (RFC 9000, section
 * 8.1.2). A token is a signature, the time, and the client's first connection id. Not thread-safe.
 */
final class RetryTokens implements QuicTokenHandler {
  private static final int SIGNATURE_BYTES = 32;
  private static final int ID_OFFSET = SIGNATURE_BYTES + Long.BYTES;
  private static final long VALIDITY = TimeUnit.SECONDS.toNanos(30);

  private final long origin = System.nanoTime();
  private final Mac mac;

  RetryTokens() throws GeneralSecurityException {
    mac = Mac.getInstance("HmacSHA256");
    mac.init(KeyGenerator.getInstance(mac.getAlgorithm()).generateKey());
  }

  @Override
  public boolean writeToken(ByteBuf out, ByteBuf connectionId, InetSocketAddress client) {
    int start = out.writerIndex();
    out.writeZero(SIGNATURE_BYTES).writeLong(now()).writeBytes(connectionId.slice());
    out.setBytes(start, sign(out.slice(start, out.writerIndex() - start), client));
    return true;
  }

  /** Returns where the connection id starts, or -1 for a token that is not ours for this client. */
  @Override
  public int validateToken(ByteBuf received, InetSocketAddress client) {
    ByteBuf token = received.slice();
    return token.readableBytes() >= ID_OFFSET
            && MessageDigest.isEqual(
                ByteBufUtil.getBytes(token, 0, SIGNATURE_BYTES), sign(token, client))
            && now() - token.getLong(SIGNATURE_BYTES) < VALIDITY
        ? ID_OFFSET
        : -1;
  }

  @Override
  public int maxTokenLength() {
    return ID_OFFSET + Quic.MAX_CONN_ID_LEN;
  }

  private byte[] sign(ByteBuf token, InetSocketAddress client) {
    byte[] address = client.getAddress().getAddress();
    mac.update((byte) address.length);
    mac.update(address);
    return mac.doFinal(
        ByteBufUtil.getBytes(token, SIGNATURE_BYTES, token.readableBytes() - SIGNATURE_BYTES));
  }

  private long now() {
    return System.nanoTime() - origin;
  }
}
