package dev.catena.server.encrypted;

import dev.catena.config.InputException;
import dev.catena.server.listen.ClientProtocol;
import io.netty.handler.codec.http2.Http2SecurityUtil;
import io.netty.handler.codec.quic.Quic;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ApplicationProtocolConfig.SelectedListenerFailureBehavior;
import io.netty.handler.ssl.ApplicationProtocolConfig.SelectorFailureBehavior;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.netty.handler.ssl.SupportedCipherSuiteFilter;
import java.nio.file.Path;
import java.security.interfaces.EdECPrivateKey;
import java.time.Instant;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import javax.net.ssl.SSLException;

/** The server's certificate and key, made ready for the protocols that it listens on. */
public final class Credentials {
  private static final int MOST_SESSIONS = 2000;

  private final Identity identity;
  private final Map<ClientProtocol, SslContext> contexts = new EnumMap<>(ClientProtocol.class);

  /** Reads two PEM files, or throws an {@link InputException}. */
  public Credentials(Path certificateFile, Path keyFile, Collection<ClientProtocol> protocols) {
    identity = Identity.read(certificateFile, keyFile);
    try {
      for (ClientProtocol protocol : protocols) {
        contexts.put(
            protocol,
            switch (protocol) {
              case QUIC -> forQuic(keyFile);
              case HTTPS ->
                  forTcp(ApplicationProtocolNames.HTTP_2, ApplicationProtocolNames.HTTP_1_1);
              default -> forTcp("dot");
            });
      }
    } catch (SSLException e) {
      throw new InputException(certificateFile + ": cannot set up TLS: " + e.getMessage(), e);
    }
  }

  public Instant expiry() {
    return identity.chain().getFirst().getNotAfter().toInstant();
  }

  SslContext context(ClientProtocol protocol) {
    return Objects.requireNonNull(contexts.get(protocol));
  }

  private SslContext forTcp(String... applications) throws SSLException {
    return SslContextBuilder.forServer(identity.key(), identity.certificates())
        .sslProvider(SslProvider.JDK)
        .protocols("TLSv1.3", "TLSv1.2")
        // Forward secrecy and AEAD only, as RFC 9325 recommends.
        .ciphers(Http2SecurityUtil.CIPHERS, SupportedCipherSuiteFilter.INSTANCE)
        .sessionCacheSize(MOST_SESSIONS)
        .applicationProtocolConfig(
            new ApplicationProtocolConfig(
                ApplicationProtocolConfig.Protocol.ALPN,
                SelectorFailureBehavior.NO_ADVERTISE,
                SelectedListenerFailureBehavior.ACCEPT,
                applications))
        .build();
  }

  private SslContext forQuic(Path keyFile) {
    if (!Quic.isAvailable()) {
      throw new InputException(
          "listen: quic:// needs Linux with glibc on x86-64 or AArch64 ("
              + Quic.unavailabilityCause()
              + ")");
    }
    if (identity.key() instanceof EdECPrivateKey) {
      throw new InputException(keyFile + ": quic:// needs an RSA or ECDSA key");
    }
    return QuicSslContextBuilder.forServer(identity.key(), null, identity.certificates())
        .applicationProtocols("doq")
        .earlyData(false)
        .build();
  }
}
