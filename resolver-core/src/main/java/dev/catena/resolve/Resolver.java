package dev.catena.resolve;

import dev.catena.cache.Alias;
import dev.catena.cache.Caches;
import dev.catena.cache.Fact;
import dev.catena.cache.FactCache;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Security;
import dev.catena.cache.Trust;
import dev.catena.cache.TtlPolicy;
import dev.catena.cache.Verdict;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.lookup.Origin;
import dev.catena.lookup.Trace;
import dev.catena.lookup.Workers;
import dev.catena.source.Classifier;
import dev.catena.source.Reply;
import dev.catena.source.Source;
import dev.catena.validate.Validator;
import dev.catena.wire.Names;
import dev.catena.zone.ZoneSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Answers one question, following aliases, from local zones, the cache or the network. */
public final class Resolver {
  /** What is known of one name, and from where. */
  private record Step(Reply reply, Origin origin) {}

  private final Router router;
  private final FactCache facts;
  private final TtlPolicy ttls;
  private final ReplyCache cache;
  private final Fetcher fetcher;
  private final Refresher refresher;
  private final @Nullable Checker checker;

  /**
   * Creates a resolver.
   *
   * @param validator null if DNSSEC is off
   */
  public Resolver(
      Router router, Caches<LookupFailure> caches, Workers workers, @Nullable Validator validator) {
    this.router = router;
    this.facts = caches.facts();
    this.ttls = caches.policy();
    this.cache = new ReplyCache(caches, router);
    this.fetcher = new Fetcher(cache, caches);
    this.refresher = new Refresher(fetcher, workers);
    this.checker = validator == null ? null : new Checker(validator, this::findLink, caches);
  }

  public Answer resolve(Question question, LookupContext context) throws LookupFailure {
    return resolve(question, Trust.ANSWER, context);
  }

  /** Answers a question, taking cached data of at least this rank. */
  public Answer resolve(Question question, Trust least, LookupContext context)
      throws LookupFailure {
    return Objects.requireNonNull(follow(question, least, true, context));
  }

  /** Answers a question if that takes no waiting, and otherwise returns null. */
  public @Nullable Answer resolveNow(Question question, LookupContext context)
      throws LookupFailure {
    return resolveNow(question, Trust.ANSWER, context);
  }

  public @Nullable Answer resolveNow(Question question, Trust least, LookupContext context)
      throws LookupFailure {
    return follow(question, least, false, context);
  }

  /** Returns whether the question's own name is known to be an alias. */
  public boolean startsWithAlias(Question question) {
    Source source = router.route(question);
    return source instanceof ZoneSource
        || (cache.find(question, Trust.ANSWER, source) instanceof RecordSet set
            && !set.question().equals(question));
  }

  /** Returns the deepest zone known, without asking, to hold the question. */
  public Name zoneOf(Question question) {
    return router.route(question).zoneOf(question.name());
  }

  private @Nullable Answer follow(
      Question question, Trust least, boolean mayWait, LookupContext outer) throws LookupFailure {
    List<Alias> aliases = new ArrayList<>(0);
    List<Trace.Event> events = outer.isTracing() ? new ArrayList<>() : null;
    Origin origin = Origin.LOCAL_ZONE;
    LookupContext context = outer;
    Question current = question;
    while (true) {
      Step step = step(current, least, mayWait, context);
      if (step == null) {
        return null;
      }
      if (!context.isCheckingDisabled()) {
        Checker.refuseIfBogus(step.reply().first());
      }
      origin = origin.and(step.origin());
      Fact outcome = step.reply().outcome();
      for (Alias alias : step.reply().aliases()) {
        add(alias, aliases, context);
        current = new Question(alias.to(), question.type());
        if (events != null) {
          events.add(new Trace.Aliased(alias, step.origin()));
        }
        if (question.type() == Type.CNAME) {
          outcome = derivedCname(alias);
          break;
        }
      }
      if (events != null && outcome != null) {
        events.add(new Trace.Concluded(outcome, step.origin()));
      }
      // A try that may yet be abandoned leaves no trace, or its steps would be told twice.
      if (events != null && (mayWait || outcome != null)) {
        events.forEach(event -> outer.trace(() -> event));
        events.clear();
      }
      if (outcome != null) {
        if (question.type() != Type.CNAME || step.reply().aliases().isEmpty()) {
          checkLength(current, outcome, aliases);
        }
        return new Answer(question, aliases, outcome, origin);
      }
      context = context.committed();
    }
  }

  /** Returns what is known of one name. When validating, that is one fact, with its verdict. */
  private @Nullable Step step(
      Question question, Trust least, boolean mayWait, LookupContext context) throws LookupFailure {
    Source source = router.route(question);
    Step step = find(question, least, source, mayWait, context);
    if (step == null || checker == null || context.isCheckingDisabled()) {
      return step;
    }
    Fact fact = step.reply().first();
    if (step.origin() == Origin.LOCAL_ZONE) {
      fact = fact.with(fact.lifetime(), Verdict.INSECURE);
    } else if (mayWait || fact.security() != Security.UNCHECKED) {
      fact = checker.check(question, fact, source, context);
    } else {
      return null;
    }
    return new Step(Classifier.asReply(question, fact), step.origin());
  }

  /** Returns a link of the chain of trust. A DS set in a local zone is as good as an anchor. */
  private Fact findLink(Question question, LookupContext context) throws LookupFailure {
    Step step = Objects.requireNonNull(step(question, Trust.ADDITIONAL, true, context));
    Fact fact = step.reply().first();
    boolean anchor =
        step.origin() == Origin.LOCAL_ZONE
            && fact instanceof RecordSet set
            && set.type() == Type.DS;
    return anchor ? fact.with(fact.lifetime(), Verdict.SECURE) : fact;
  }

  private @Nullable Step find(
      Question question, Trust least, Source source, boolean mayWait, LookupContext context)
      throws LookupFailure {
    if (source instanceof ZoneSource) {
      Reply reply = source.ask(question, any -> true, context);
      return new Step(cache.trim(question, reply, source), Origin.LOCAL_ZONE);
    }
    Fact known = cache.find(question, least, source);
    long now = ttls.now();
    if (known != null && known.lifetime().isLive(now)) {
      facts.count(true);
      if (!known.lifetime().isReusable(now)) {
        refresher.prefetch(question, source, context);
      }
      return new Step(Classifier.asReply(question, known), Origin.CACHE);
    }
    if (!mayWait) {
      return null;
    }
    facts.count(false);
    if (known == null || ttls.maxStale().isZero()) {
      return new Step(fetcher.fetch(question, source, context), Origin.NETWORK);
    }
    Reply renewed = refresher.renew(question, source, context);
    if (renewed != null) {
      return new Step(renewed, Origin.NETWORK);
    }
    context.statistics().staleAnswers().increment();
    return new Step(
        Classifier.asReply(question, known.with(ttls.stale(), known.verdict())), Origin.CACHE);
  }

  private static void add(Alias alias, List<Alias> aliases, LookupContext context)
      throws LookupFailure {
    aliases.add(alias);
    for (Alias earlier : aliases) {
      if (earlier.from().equals(alias.to())) {
        throw LookupFailure.general(Reason.ALIAS_LOOP, "alias loop at " + Names.text(alias.to()));
      }
    }
    checkAliases(aliases.size(), context);
  }

  /** An outcome under another name is a DNAME that could not be applied. */
  private static void checkLength(Question last, Fact outcome, List<Alias> aliases)
      throws LookupFailure {
    if (outcome instanceof RecordSet dname && !dname.name().equals(last.name())) {
      String owner = Names.text(dname.name());
      throw LookupFailure.nameTooLong(
          "the DNAME at " + owner + " gives a name of over 255 octets",
          new LookupFailure.Overflow(aliases, dname));
    }
  }

  /** Fails if this many aliases are too many for one result. */
  public static void checkAliases(int count, LookupContext context) throws LookupFailure {
    int most = context.limits().aliases();
    if (count > most) {
      throw LookupFailure.limit("max-aliases", "more than " + most + " aliases to follow");
    }
  }

  /** RFC 6672, section 3.1: a CNAME question under a DNAME ends at the CNAME that it implies. */
  private static RecordSet derivedCname(Alias alias) {
    RecordSet dname = alias.source();
    return new RecordSet(
        new Question(alias.from(), Type.CNAME),
        List.of(alias.asCname(dname.records().getFirst().getTTL())),
        List.of(),
        List.of(),
        dname.trust(),
        dname.lifetime(),
        dname.verdict());
  }
}
