package dev.catena.spring;

import dev.catena.Catena;
import dev.catena.JvmResolver;
import org.apache.commons.logging.LogFactory;
import org.springframework.core.env.Environment;

/** Whether the application's instance is behind InetAddress. */
record Installation(boolean behindInetAddress) {
  static Installation attempt(Catena catena, Environment environment) {
    if (!CatenaProperties.isOn(environment, CatenaProperties.PROVIDER)) {
      return new Installation(false);
    }
    try {
      JvmResolver.install(catena);
      return new Installation(true);
    } catch (IllegalStateException e) {
      LogFactory.getLog(Catena.class).warn(e.getMessage());
      return new Installation(false);
    }
  }
}
