package dev.catena.stage;

import dev.catena.host.Family;
import dev.catena.host.HostResolver;
import dev.catena.host.ReverseAnswer;
import dev.catena.host.ReverseResolver;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.ReverseSpelling;
import dev.catena.stage.ClientQuery.Scope;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Takes the queries that want all forms: addresses from A6 chains, and names under ip6.int. */
public record Synthesis(HostResolver hosts, ReverseResolver reverse) implements Stage {
  @Override
  public ClientAnswer answer(ClientQuery query, LookupContext context, Next next)
      throws LookupFailure {
    Name name = query.question().name();
    int type = query.question().type();
    if (query.scope() == Scope.BOTH_FAMILIES) {
      return ClientAnswer.of(hosts.resolve(name, Family.BOTH, context));
    }
    if (query.scope() != Scope.ALL_FORMS) {
      return next.answer(query, context);
    }
    if (type != Type.PTR) {
      Family family = type == Type.A ? Family.IPV4 : Family.IPV6;
      return ClientAnswer.of(hosts.resolve(name, family, context));
    }
    byte[] address = ReverseSpelling.addressOf(name);
    if (address == null) {
      return next.answer(query, context);
    }
    ReverseAnswer names = reverse.resolve(address, context);
    return new ClientAnswer(names.answer(), names.lifetime(), null);
  }
}
