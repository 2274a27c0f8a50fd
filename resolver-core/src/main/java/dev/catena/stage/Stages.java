package dev.catena.stage;

import dev.catena.cache.Alias;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.host.Family;
import dev.catena.host.HostAnswer;
import dev.catena.host.ReverseAnswer;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.resolve.Answer;
import dev.catena.resolve.Router;
import dev.catena.stage.ClientQuery.Scope;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.ReverseMap;
import org.xbill.DNS.Type;

/** Passes each query through a list of stages, the last of which passes nothing on. */
public final class Stages implements Router.Overrides {
  private record Rest(List<Stage> stages, int from) implements Stage.Next {
    @Override
    public ClientAnswer answer(ClientQuery query, LookupContext context) throws LookupFailure {
      return stages.get(from).answer(query, context, new Rest(stages, from + 1));
    }
  }

  private volatile List<Stage> stages = List.of();

  /** Sets the stages, or replaces them. */
  public void use(List<Stage> next) {
    stages = next;
  }

  public List<FeatureMeter> meters() {
    return stages.stream().flatMap(stage -> stage.meters().stream()).toList();
  }

  @Override
  public @Nullable Fact find(Question question, List<Alias> path) {
    for (Stage stage : stages) {
      Fact fact = stage.override(question, path);
      if (fact != null) {
        return fact;
      }
    }
    return null;
  }

  public ClientAnswer answer(ClientQuery query, LookupContext context) throws LookupFailure {
    return new Rest(stages, 0).answer(query, context);
  }

  /** Returns the records of a name and type. */
  public Answer resolve(Question question, LookupContext context) throws LookupFailure {
    return answer(new ClientQuery(question, Scope.RECORDS), context).basis();
  }

  /** Returns a host's addresses. */
  public HostAnswer resolve(Name name, Family family, LookupContext context) throws LookupFailure {
    Question question = new Question(name, family == Family.IPV4 ? Type.A : Type.AAAA);
    Scope scope = family == Family.BOTH ? Scope.BOTH_FAMILIES : Scope.ALL_FORMS;
    return Objects.requireNonNull(answer(new ClientQuery(question, scope), context).host());
  }

  /** Returns the names of an address of 4 or 16 octets. */
  public ReverseAnswer resolve(byte[] address, LookupContext context) throws LookupFailure {
    Question question = new Question(ReverseMap.fromAddress(address), Type.PTR);
    ClientAnswer answer = answer(new ClientQuery(question, Scope.ALL_FORMS), context);
    return new ReverseAnswer(answer.basis(), answer.lifetime());
  }
}
