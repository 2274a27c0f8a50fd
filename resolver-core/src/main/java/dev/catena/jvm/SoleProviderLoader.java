package dev.catena.jvm;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.net.spi.InetAddressResolver;
import java.net.spi.InetAddressResolverProvider;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * A class loader in which Catena's is the only resolver provider.
 *
 * <p>The JDK seeks its provider through the context class loader of the thread that makes the first
 * lookup. This one has no parent, so it shows nothing of the class path or the module path. It
 * cannot simply name the real provider, because a service file's entry is skipped if its class is
 * in a named module. It therefore defines its own copy of {@link Relay}, which is in none.
 */
final class SoleProviderLoader extends ClassLoader
    implements Supplier<InetAddressResolverProvider> {
  private static final String SERVICE_FILE =
      "META-INF/services/" + InetAddressResolverProvider.class.getName();

  /** Stands for the real provider. It must use nothing but java.base. */
  public static final class Relay extends InetAddressResolverProvider {
    @Override
    public InetAddressResolver get(Configuration configuration) {
      Supplier<?> loader = (Supplier<?>) getClass().getClassLoader();
      return ((InetAddressResolverProvider) loader.get()).get(configuration);
    }

    @Override
    public String name() {
      return "Catena";
    }
  }

  SoleProviderLoader() {
    super("catena", null);
  }

  /** Returns the real provider, by name because its package is above this one. */
  @Override
  public InetAddressResolverProvider get() {
    try {
      return Class.forName("dev.catena.spi.CatenaProvider")
          .asSubclass(InetAddressResolverProvider.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Catena's jar lacks its provider", e);
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    if (!name.equals(Relay.class.getName())) {
      throw new ClassNotFoundException(name);
    }
    try (InputStream in =
        Relay.class.getResourceAsStream("/" + name.replace('.', '/') + ".class")) {
      byte[] code = Objects.requireNonNull(in).readAllBytes();
      return defineClass(name, code, 0, code.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    return Collections.enumeration(
        name.equals(SERVICE_FILE)
            ? List.of(URL.of(URI.create("catena:provider"), new ServiceFile()))
            : List.of());
  }

  private static final class ServiceFile extends URLStreamHandler {
    @Override
    protected URLConnection openConnection(URL url) {
      return new URLConnection(url) {
        @Override
        public void connect() {}

        @Override
        public InputStream getInputStream() {
          return new ByteArrayInputStream(Relay.class.getName().getBytes(StandardCharsets.UTF_8));
        }
      };
    }
  }
}
