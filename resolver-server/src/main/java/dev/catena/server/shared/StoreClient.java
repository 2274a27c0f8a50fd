package dev.catena.server.shared;

import dev.catena.config.Settings;
import dev.catena.transport.stream.Certificates;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.DefaultEventLoopGroupProvider;
import io.lettuce.core.resource.EventLoopGroupProvider;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Makes connections to the store with Lettuce, and finds out whether it is a cluster. */
final class StoreClient implements AutoCloseable {
  /** A store that is silent for this long is taken for dead. */
  static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final Duration TOPOLOGY_PERIOD = Duration.ofSeconds(30);
  private static final RedisCodec<String, byte[]> CODEC =
      RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE);

  private final Settings settings;
  private final EventLoopGroupProvider loop = new DefaultEventLoopGroupProvider(1);
  private final ClientResources resources =
      ClientResources.builder()
          .eventLoopGroupProvider(loop)
          .computationThreadPoolSize(2)
          // Netty's own resolver would go round the system's, and falls back to public servers.
          .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
          .build();

  StoreClient(Settings settings) {
    this.settings = settings;
  }

  /** Connects through the first address that works. The password and CA files are read anew. */
  StoreConnection connect() {
    List<StoreAddress> addresses = settings.all(StoreSettings.SHARED_CACHE);
    for (int i = 0; ; i++) {
      try {
        return connect(uri(addresses.get(i)), options());
      } catch (RedisException e) {
        if (i == addresses.size() - 1) {
          throw e;
        }
      }
    }
  }

  @Override
  public void close() {
    resources.shutdown(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    var unused = loop.shutdown(0, 1, TimeUnit.SECONDS);
  }

  private StoreConnection connect(RedisURI uri, ClientOptions options) {
    RedisClient client = RedisClient.create(resources, uri);
    try {
      client.setOptions(options);
      StatefulRedisConnection<String, byte[]> server = client.connect(CODEC);
      if (!server.sync().info("cluster").contains("cluster_enabled:1")) {
        return new StoreConnection(
            server.async(), server.sync(), () -> List.of(server.sync()), client::shutdown);
      }
    } catch (RuntimeException e) {
      client.shutdown();
      throw e;
    }
    client.shutdown();
    return connectToCluster(uri, options);
  }

  private StoreConnection connectToCluster(RedisURI uri, ClientOptions options) {
    RedisClusterClient client = RedisClusterClient.create(resources, uri);
    try {
      client.setOptions(
          ClusterClientOptions.builder(options)
              .topologyRefreshOptions(
                  ClusterTopologyRefreshOptions.builder()
                      .enablePeriodicRefresh(TOPOLOGY_PERIOD)
                      .build())
              .build());
      StatefulRedisClusterConnection<String, byte[]> cluster = client.connect(CODEC);
      var unused = primaries(cluster); // Lettuce rejects commands for a node not yet connected.
      return new StoreConnection(
          cluster.async(), cluster.sync(), () -> primaries(cluster), client::shutdown);
    } catch (RuntimeException e) {
      client.shutdown();
      throw e;
    }
  }

  private static List<RedisCommands<String, byte[]>> primaries(
      StatefulRedisClusterConnection<String, byte[]> cluster) {
    List<RedisCommands<String, byte[]>> primaries =
        cluster.getPartitions().stream()
            .filter(node -> !node.hasNoSlots())
            .sorted(Comparator.comparing(RedisClusterNode::getNodeId))
            .map(RedisClusterNode::getUri)
            .map(node -> cluster.getConnection(node.getHost(), node.getPort()).sync())
            .toList();
    if (primaries.isEmpty()) {
      throw new RedisException("no node of the cluster has slots");
    }
    return primaries;
  }

  private RedisURI uri(StoreAddress address) {
    RedisURI.Builder uri =
        RedisURI.Builder.redis(address.host(), address.port())
            .withSsl(address.tls())
            .withDatabase(address.database())
            .withTimeout(PATIENCE);
    String password = StoreSettings.password(settings);
    if (password != null && address.user() != null) {
      uri.withAuthentication(address.user(), password);
    } else if (password != null) {
      uri.withPassword(password);
    }
    return uri.build();
  }

  private ClientOptions options() {
    SslOptions.Builder tls = SslOptions.builder().jdkSslProvider();
    settings.find(StoreSettings.CA).map(Certificates::trust).ifPresent(tls::trustManager);
    return ClientOptions.builder()
        .autoReconnect(false)
        .protocolVersion(ProtocolVersion.RESP2)
        .socketOptions(SocketOptions.builder().connectTimeout(PATIENCE).build())
        .sslOptions(tls.build())
        .build();
  }
}
