package dev.catena.validate;

import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Security;
import dev.catena.cache.Verdict;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.Names;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSKEYRecord;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.NSEC3Record;
import org.xbill.DNS.Name;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.RRset;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;
import org.xbill.DNS.dnssec.ValidatingResolver;

/**
 * Checks facts against the keys of one zone, with a dnsjava validator that is anchored at that zone
 * and sees no other. The chain of trust above it is {@link Validator}'s.
 */
final class ZoneKeys {
  /** dnsjava gives up on an RRset after this many signatures. */
  private static final int MOST_SIGNATURES = 8;

  /** Eight NSEC3 hashes cost about as much as a signature check. */
  private static final int HASHES_PER_CHECK = 8;

  private final RecordSet keys;
  private final Clock clock;
  private final List<ValidatingResolver> validators = new ArrayList<>();

  ZoneKeys(RecordSet keys, List<Record> signers, Clock clock) {
    this.keys = keys;
    this.clock = clock;
    validators.add(validator(keys, signers));
    // Of keys that share a tag dnsjava tries only the first. Two can collide by chance, so the last
    // gets a try too; more than that is an attack (CVE-2023-50387), and gets no more work.
    if (keys.records().stream().map(ZoneKeys::tagOf).distinct().count() < keys.records().size()) {
      validators.add(validator(withRecords(keys, keys.records().reversed()), signers));
    }
  }

  RecordSet keys() {
    return keys;
  }

  /** Returns the fact with its verdict, and with only the evidence that was checked. */
  Fact check(Fact whole, LookupContext context) throws LookupFailure {
    Fact fact = Evidence.from(keys.name(), whole);
    Name name = fact.question().name();
    Nsec3Proof nsec3 = new Nsec3Proof(fact.authority());
    if (nsec3.tooCostly().isPresent()) {
      return checkCostly(fact, nsec3.tooCostly().get(), context);
    }
    if (!nsec3.isEmpty() && !nsec3.isUniform()) {
      return bogus(fact, ExtendedErrorCodeOption.DNSSEC_BOGUS, "its NSEC3 parameters differ");
    }
    if (fact instanceof Denial && !nsec3.isEmpty()) {
      context.spendSignatureChecks(Names.depth(name) / HASHES_PER_CHECK);
      name = nsec3.shortestToProve(name, keys.name());
      if (name == null) {
        return bogus(fact, ExtendedErrorCodeOption.NSEC_MISSING, "no NSEC3 encloses the name");
      }
    }
    Message query = Message.newQuery(Record.newRecord(name, fact.question().type(), DClass.IN));
    Fact checked = fact;
    for (ValidatingResolver validator : validators) {
      context.spendSignatureChecks(costOf(fact));
      checked = judge(fact, await(validator, query, fact, context));
      if (checked.security() != Security.BOGUS) {
        break;
      }
    }
    return checked;
  }

  /** RFC 9276, section 3.2: the proof is insecure, once the count is known to be the zone's own. */
  private Fact checkCostly(Fact fact, NSEC3Record costly, LookupContext context)
      throws LookupFailure {
    List<RRSIGRecord> signatures =
        Evidence.signaturesIn(fact.authority()).stream().filter(costly::sameRRset).toList();
    Verdict verdict =
        check(
                new RecordSet(
                    new Question(costly.getName(), Type.NSEC3),
                    List.of(costly),
                    signatures,
                    List.of(),
                    fact.trust(),
                    fact.lifetime(),
                    Verdict.UNCHECKED),
                context)
            .verdict();
    return fact.with(
        fact.lifetime(), verdict.security() == Security.SECURE ? Verdict.INSECURE : verdict);
  }

  private Fact judge(Fact fact, @Nullable Message result) {
    if (result == null || result.getRcode() == Rcode.SERVFAIL) {
      return explain(fact, result);
    }
    Verdict verdict = result.getHeader().getFlag(Flags.AD) ? Verdict.SECURE : Verdict.INSECURE;
    // A server may say NXDOMAIN of an empty non-terminal while its proof says no data.
    Fact proved =
        fact instanceof Denial denial
            ? denial.withProof(result.getRcode() == Rcode.NXDOMAIN, denial.authority())
            : fact;
    return proved.with(proved.lifetime(), verdict);
  }

  /** dnsjava says of most failures only that the set is bogus, so the usual causes are sought. */
  private Fact explain(Fact fact, @Nullable Message result) {
    List<RRSIGRecord> signatures = Evidence.signatures(fact);
    Instant now = clock.instant();
    if (signatures.isEmpty()) {
      return bogus(fact, ExtendedErrorCodeOption.RRSIGS_MISSING, "it has no signature");
    }
    if (signatures.stream().allMatch(s -> s.getExpire().isBefore(now))) {
      return bogus(fact, ExtendedErrorCodeOption.SIGNATURE_EXPIRED, "its signature has expired");
    }
    if (signatures.stream().allMatch(s -> s.getTimeSigned().isAfter(now))) {
      return bogus(
          fact, ExtendedErrorCodeOption.SIGNATURE_NOT_YET_VALID, "its signature is not yet valid");
    }
    Set<Integer> tags = keys.records().stream().map(ZoneKeys::tagOf).collect(Collectors.toSet());
    if (signatures.stream()
        .noneMatch(s -> tags.contains(s.getAlgorithm() << 16 | s.getFootprint()))) {
      return bogus(fact, ExtendedErrorCodeOption.DNSKEY_MISSING, "no key matches its signature");
    }
    OPTRecord opt = result == null ? null : result.getOPT();
    int code =
        opt != null && opt.getOptions().getFirst() instanceof ExtendedErrorCodeOption error
            ? error.getErrorCode()
            : ExtendedErrorCodeOption.DNSSEC_BOGUS;
    String reason =
        switch (code) {
          case ExtendedErrorCodeOption.DNSKEY_MISSING -> "no key matches the zone's DS records";
          case ExtendedErrorCodeOption.NSEC_MISSING -> "the proof of non-existence is missing";
          default -> "its signature or proof does not verify";
        };
    return bogus(fact, code, reason);
  }

  static Fact bogus(Fact fact, int extendedError, String why) {
    String subject = Names.text(fact.question().name(), fact.question().type());
    return fact.with(fact.lifetime(), Verdict.bogus(extendedError, subject + " is bogus: " + why));
  }

  /** Returns the validator's reply, or null if the evidence was so odd that it threw. */
  private static @Nullable Message await(
      ValidatingResolver validator, Message query, Fact fact, LookupContext context)
      throws LookupFailure {
    try {
      return validator
          .sendAsync(query, new CannedResolver.Exhibit(fact, query))
          .toCompletableFuture()
          .get(context.remaining(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      throw context.deadlinePassed();
    } catch (InterruptedException e) {
      throw LookupFailure.interrupted();
    } catch (ExecutionException | RuntimeException e) {
      return null;
    }
  }

  /** Returns the most signature checks that a fact can take. */
  private static int costOf(Fact fact) {
    int own = fact instanceof RecordSet ? Evidence.signatures(fact).size() : 0;
    int sets = fact.question().type() == Type.ANY ? own : 1;
    return Math.min(own, sets * MOST_SIGNATURES) + Evidence.signaturesIn(fact.authority()).size();
  }

  private ValidatingResolver validator(RecordSet served, List<Record> signers) {
    ValidatingResolver validator = new ValidatingResolver(new CannedResolver(served), clock);
    Properties settings = new Properties();
    // RFC 3110 allows it. dnsjava would call such a zone insecure, and so accept any forgery.
    settings.setProperty("dnsjava.dnssec.algorithm_rsa_min_key_size", "512");
    // RFC 6840, section 5.11: one valid path is enough, as it must be while algorithms change.
    settings.setProperty("dnsjava.dnssec.harden_algo_downgrade", "false");
    try {
      validator.init(settings);
    } catch (IOException e) {
      throw new AssertionError("no file is named", e);
    }
    validator.setAddReasonToAdditional(false);
    validator
        .getTrustAnchors()
        .clear(); // The application's dnsjava properties may have added some.
    validator.getTrustAnchors().store(new RRset(signers));
    return validator;
  }

  private static int tagOf(Record record) {
    DNSKEYRecord key = (DNSKEYRecord) record;
    return key.getAlgorithm() << 16 | key.getFootprint();
  }

  private static RecordSet withRecords(RecordSet set, List<Record> records) {
    return new RecordSet(
        set.question(),
        records,
        set.signatures(),
        set.authority(),
        set.trust(),
        set.lifetime(),
        set.verdict());
  }
}
