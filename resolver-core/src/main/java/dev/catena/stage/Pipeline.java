package dev.catena.stage;

import dev.catena.cache.Question;
import dev.catena.host.Family;
import dev.catena.host.HostAnswer;
import dev.catena.host.ReverseAnswer;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.resolve.Answer;
import dev.catena.stage.ClientQuery.Scope;
import java.util.List;
import java.util.Objects;
import org.xbill.DNS.Name;
import org.xbill.DNS.ReverseMap;
import org.xbill.DNS.Type;

/** Passes each query through a list of stages, the last of which passes nothing on. */
public final class Pipeline {
  private record Rest(List<Stage> stages, int from) implements Stage.Next {
    @Override
    public ClientAnswer answer(ClientQuery query, LookupContext context) throws LookupFailure {
      return stages.get(from).answer(query, context, new Rest(stages, from + 1));
    }
  }

  private final List<Stage> stages;

  public Pipeline(List<Stage> stages) {
    this.stages = stages;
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
