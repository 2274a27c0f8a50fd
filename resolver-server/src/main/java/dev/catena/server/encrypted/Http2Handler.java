package dev.catena.server.encrypted;

import dev.catena.server.listen.ClientProtocol;
import dev.catena.server.listen.Connection;
import dev.catena.server.listen.Rejection;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http2.DefaultHttp2Connection;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2RemoteFlowController;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2ConnectionHandlerBuilder;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2EventAdapter;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.UniformStreamByteDistributor;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.util.collection.IntObjectHashMap;
import io.netty.util.collection.IntObjectMap;

/**
 * One connection of HTTP/2, with a query on each stream. Netty itself ends a connection that floods
 * it with resets, pings, settings or empty frames.
 */
final class Http2Handler extends Http2EventAdapter {
  private final Connection connection;
  private final Http2ConnectionHandler http;
  private final IntObjectMap<PartialQuery> bodies = new IntObjectHashMap<>();

  private Http2Handler(Connection connection) {
    this.connection = connection;
    Http2Connection streams = new DefaultHttp2Connection(true);
    // Replies are too small for priorities to matter, and the tree of them is costly.
    streams
        .remote()
        .flowController(
            new DefaultHttp2RemoteFlowController(
                streams, new UniformStreamByteDistributor(streams)));
    streams.addListener(this);
    http =
        new Http2ConnectionHandlerBuilder()
            .connection(streams)
            .initialSettings(
                Http2Settings.defaultSettings().maxConcurrentStreams(Connection.MOST_OPEN_QUERIES))
            .gracefulShutdownTimeoutMillis(0)
            .frameListener(this)
            .build();
  }

  static void serve(ChannelPipeline pipeline, Connection connection) {
    // Below TLS, so that the records for one batch of queries still leave in one system call.
    pipeline.addFirst(new FlushConsolidationHandler());
    pipeline.addLast(
        new Http2Handler(connection).http,
        new ChannelInboundHandlerAdapter() {
          @Override
          public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            connection.fail(cause);
          }
        });
  }

  @Override
  public void onHeadersRead(
      ChannelHandlerContext context,
      int stream,
      Http2Headers headers,
      int dependency,
      short weight,
      boolean exclusive,
      int padding,
      boolean ends) {
    if (headers.method() == null) {
      onDataRead(context, stream, Unpooled.EMPTY_BUFFER, 0, true); // Trailers end a body.
    } else if (connection.isFull()
        || http.connection().numActiveStreams() > Connection.MOST_OPEN_QUERIES) {
      shed(context, stream);
    } else {
      HttpQuery query =
          HttpQuery.of(headers.method(), headers.path(), headers.get(HttpHeaderNames.CONTENT_TYPE));
      if (query instanceof HttpQuery.InBody && !ends) {
        bodies.put(stream, new PartialQuery(connection));
      } else {
        answer(context, stream, query);
      }
    }
  }

  @Override
  public int onDataRead(
      ChannelHandlerContext context, int stream, ByteBuf data, int padding, boolean ends) {
    int consumed = data.readableBytes() + padding;
    PartialQuery body = bodies.get(stream);
    if (body == null) {
      return consumed;
    }
    if (body.size() + data.readableBytes() > Connection.LARGEST_MESSAGE) {
      takeBody(stream);
      connection.count(Rejection.TOO_LARGE);
      refuse(context, stream, new HttpQuery.Refused(HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE));
    } else if (connection.isFull()) {
      takeBody(stream);
      shed(context, stream);
    } else {
      body.add(data);
      if (ends) {
        answer(context, stream, HttpQuery.of(takeBody(stream)));
      }
    }
    return consumed;
  }

  @Override
  public void onStreamClosed(Http2Stream stream) {
    if (bodies.containsKey(stream.id())) {
      takeBody(stream.id());
    }
  }

  private byte[] takeBody(int stream) {
    return bodies.remove(stream).take();
  }

  private void answer(ChannelHandlerContext context, int stream, HttpQuery query) {
    if (query instanceof HttpQuery.Whole whole) {
      connection.dispatch(
          whole.wire(),
          new StreamClient(
              connection, ClientProtocol.HTTPS, reply -> reply(context, stream, reply)));
    } else {
      connection.count(Rejection.NOT_A_QUERY);
      refuse(
          context,
          stream,
          query instanceof HttpQuery.Refused refusal
              ? refusal
              : new HttpQuery.Refused(HttpResponseStatus.BAD_REQUEST));
    }
  }

  private void reply(ChannelHandlerContext context, int stream, byte[] reply) {
    if (http.connection().stream(stream) == null) {
      return; // The client has cancelled it.
    }
    Http2Headers headers =
        new DefaultHttp2Headers(false, 4).status(HttpResponseStatus.OK.codeAsText());
    HttpQuery.describe(reply, headers::add);
    var unused =
        http.encoder().writeHeaders(context, stream, headers, 0, false, context.newPromise());
    ByteBuf body = Unpooled.wrappedBuffer(reply);
    connection.track(
        http.encoder().writeData(context, stream, body, 0, true, context.newPromise()),
        reply.length);
    // A TLS record for each, since some clients (dnsperf) take only one reply from a record.
    http.flush(context);
  }

  private void refuse(ChannelHandlerContext context, int stream, HttpQuery.Refused refusal) {
    Http2Headers headers = new DefaultHttp2Headers().status(refusal.status().codeAsText());
    refusal.describe(headers::add);
    var unused =
        http.encoder().writeHeaders(context, stream, headers, 0, true, context.newPromise());
  }

  /** Tells the client that nothing was done, so that it may ask again. */
  private void shed(ChannelHandlerContext context, int stream) {
    connection.count(Rejection.TOO_MANY_STREAMS);
    var unused =
        http.resetStream(context, stream, Http2Error.REFUSED_STREAM.code(), context.newPromise());
  }
}
