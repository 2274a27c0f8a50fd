package dev.catena.agent;

import dev.catena.spi.LdapServers;
import java.util.Map;
import java.util.Optional;
import javax.naming.NamingException;
import javax.naming.ldap.spi.LdapDnsProvider;
import javax.naming.ldap.spi.LdapDnsProviderResult;

/** The service that JNDI loads from the agent's jar, even on a Java too old for Catena. */
public final class LdapProvider extends LdapDnsProvider {
  @Override
  public Optional<LdapDnsProviderResult> lookupEndpoints(String url, Map<?, ?> environment)
      throws NamingException {
    return Agent.canRunCatena() ? LdapServers.locate(url) : Optional.empty();
  }
}
