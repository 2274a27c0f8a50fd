package dev.catena.server.encrypted;

import dev.catena.server.listen.EncodedMessage;
import dev.catena.server.listen.ListenAddress;
import dev.catena.server.listen.Receiver;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.util.AsciiString;
import java.util.Base64;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What an HTTP request is to a DNS server (RFC 8484), in either version of HTTP. */
sealed interface HttpQuery {
  AsciiString MEDIA_TYPE = AsciiString.cached("application/dns-message");

  /** A whole query. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  record Whole(byte[] wire) implements HttpQuery {}

  /** A query that is the request's body, to be read by {@link #of(byte[])}. */
  record InBody() implements HttpQuery {}

  /** No query. */
  record Refused(HttpResponseStatus status) implements HttpQuery {
    void describe(BiConsumer<CharSequence, CharSequence> header) {
      header.accept(HttpHeaderNames.CONTENT_LENGTH, "0");
      if (status.equals(HttpResponseStatus.METHOD_NOT_ALLOWED)) {
        header.accept(HttpHeaderNames.ALLOW, "GET, POST");
      }
    }
  }

  /** Reads the head of a request. */
  static HttpQuery of(
      @Nullable CharSequence method, @Nullable CharSequence target, @Nullable CharSequence type) {
    try {
      QueryStringDecoder uri = new QueryStringDecoder(String.valueOf(target));
      if (!uri.rawPath().equals(ListenAddress.HTTPS_PATH)) {
        return new Refused(HttpResponseStatus.NOT_FOUND);
      }
      if (HttpMethod.GET.asciiName().contentEquals(method)) {
        List<String> values = uri.parameters().getOrDefault("dns", List.of(""));
        return of(Base64.getUrlDecoder().decode(values.getFirst()));
      }
    } catch (IllegalArgumentException badlyEncoded) {
      return new Refused(HttpResponseStatus.BAD_REQUEST);
    }
    if (!HttpMethod.POST.asciiName().contentEquals(method)) {
      return new Refused(HttpResponseStatus.METHOD_NOT_ALLOWED);
    }
    return MEDIA_TYPE.contentEqualsIgnoreCase(String.valueOf(type).split(";", -1)[0].strip())
        ? new InBody()
        : new Refused(HttpResponseStatus.UNSUPPORTED_MEDIA_TYPE);
  }

  static HttpQuery of(byte[] octets) {
    return Receiver.isQuery(octets)
        ? new Whole(octets)
        : new Refused(HttpResponseStatus.BAD_REQUEST);
  }

  /** Gives the headers for a reply. No HTTP cache may keep it beyond its TTLs (section 5.1). */
  static void describe(byte[] reply, BiConsumer<CharSequence, CharSequence> header) {
    header.accept(HttpHeaderNames.CONTENT_TYPE, MEDIA_TYPE);
    header.accept(HttpHeaderNames.CONTENT_LENGTH, Integer.toString(reply.length));
    header.accept(HttpHeaderNames.CACHE_CONTROL, "max-age=" + new EncodedMessage(reply).leastTtl());
  }
}
