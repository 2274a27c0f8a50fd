package dev.catena.spring;

import dev.catena.Catena;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Provides a {@link Catena} bean, and puts it behind InetAddress and Reactor Netty. */
@AutoConfiguration
@Conditional(CatenaAutoConfiguration.Enabled.class)
@Import({
  ReactorNettyConfiguration.class,
  HealthConfiguration.OnBoot3.class,
  HealthConfiguration.OnBoot4.class
})
public final class CatenaAutoConfiguration {
  /** Unlike a condition on a property, this reads "on" and "yes" as the early start does. */
  static final class Enabled implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return CatenaProperties.isOn(context.getEnvironment(), CatenaProperties.ENABLED);
    }
  }

  @Bean
  @ConditionalOnMissingBean
  Catena catena(Environment environment, ObjectProvider<EarlyStart.Handover> early) {
    CatenaProperties properties = CatenaProperties.of(environment);
    EarlyStart.Handover handover = early.getIfUnique();
    Catena started = handover == null ? null : handover.take(properties);
    return started != null ? started : properties.build();
  }

  @Bean
  @Lazy(false)
  Installation catenaInstallation(Catena catena, Environment environment) {
    return Installation.attempt(catena, environment);
  }

  @Bean
  MeterBinder catenaMeters(ObjectProvider<Catena> instances) {
    return registry -> instances.forEach(catena -> catena.bindTo(registry));
  }
}
