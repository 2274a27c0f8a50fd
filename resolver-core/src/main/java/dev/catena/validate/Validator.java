package dev.catena.validate;

import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Security;
import dev.catena.cache.Store;
import dev.catena.cache.TtlPolicy;
import dev.catena.cache.Verdict;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.Names;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DNSSEC;
import org.xbill.DNS.DSRecord;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.NSEC3Record;
import org.xbill.DNS.NSECRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/**
 * Gives a fact its DNSSEC verdict (RFC 4035, section 5).
 *
 * <p>Signed data is checked from the bottom up: its signer's keys and their DS set are ordinary
 * facts, which come validated from the same cache. Unsigned data is insecure only if a walk down
 * from the trust anchor meets a delegation that is proved to have no DS.
 */
public final class Validator {
  /** How long bogus data is remembered before it is fetched again (RFC 9520, section 3.4). */
  private static final long BOGUS_TTL = 30;

  private static final int ZONE_KEYS_BYTES = 4096;

  /**
   * A fact with its verdict.
   *
   * @param ownFault whether it is bogus in itself, so that another server's copy might do
   */
  public record Judged(Fact fact, boolean ownFault) {}

  /** What stands between the anchor and a zone. */
  private sealed interface Standing {
    record Signed(List<Record> signers) implements Standing {}

    record NotACut() implements Standing {}

    /** Insecure or bogus, for everything below. */
    record Settled(Verdict verdict) implements Standing {}
  }

  private final TrustAnchors anchors;
  private final Clock clock;
  private final TtlPolicy ttls;
  private final Store<Question, ZoneKeys> zones;

  /**
   * Creates a validator.
   *
   * @param clock the time against which signatures are checked
   */
  public Validator(TrustAnchors anchors, Clock clock, TtlPolicy ttls, long cacheBytes) {
    this.anchors = anchors;
    this.clock = clock;
    this.ttls = ttls;
    this.zones =
        new Store<>(
            "keys",
            cacheBytes,
            ttls.ticker(),
            (question, zone) -> ZONE_KEYS_BYTES * (1 + zone.keys().records().size()),
            zone -> zone.keys().lifetime().expiresAt());
  }

  public Judged validate(Fact fact, FactLookup lookup, LookupContext context) throws LookupFailure {
    Question question = fact.question();
    Name name = Names.holder(question.name(), question.type());
    Name denier = denierAboveAnchor(fact);
    Name anchor =
        anchors.closest(
            denier != null && fact instanceof Denial denial && denial.nameError() ? denier : name);
    if (anchor == null || (question.type() == Type.RRSIG && fact instanceof RecordSet)) {
      return settled(fact, Verdict.INSECURE); // Signatures have no signatures.
    }
    Name signer = Evidence.signer(fact, anchor, name);
    boolean ownKeys = question.type() == Type.DNSKEY && name.equals(signer);
    if (signer == null || Names.hasBitString(name) || (ownKeys && fact instanceof Denial)) {
      return unsigned(fact, anchor, name, lookup, context);
    }
    return switch (standingOf(signer, lookup, context)) {
      case Standing.Settled settled -> settled(fact, settled.verdict());
      case Standing.NotACut unused -> unsigned(fact, anchor, name, lookup, context);
      case Standing.Signed signed ->
          ownKeys
              ? checkKeys((RecordSet) fact, signed, context)
              : checkData(fact, signer, signed, lookup, context);
    };
  }

  /** Returns a DNAME as it stands for one name below it: it cannot overrule an anchor between. */
  public Fact asSeenFrom(Name name, Fact fact) {
    Name anchor = fact.question().type() == Type.DNAME ? anchors.closest(name) : null;
    return anchor != null && Names.isBelow(anchor, fact.question().name())
        ? ZoneKeys.bogus(fact, ExtendedErrorCodeOption.DNSSEC_BOGUS, "it hides a trust anchor")
        : fact;
  }

  /**
   * Returns the zone that signed a denial, if it is above the name's anchor. When an anchored zone
   * is gone, only its parent can say so, and the parent's standing then counts, as in Unbound.
   */
  private @Nullable Name denierAboveAnchor(Fact fact) {
    Name name = Names.holder(fact.question().name(), fact.question().type());
    Name signer = fact instanceof Denial ? Evidence.signer(fact, Name.root, name) : null;
    Name anchor = signer == null ? null : anchors.closest(name);
    return signer != null && anchor != null && Names.isBelow(anchor, signer) ? signer : null;
  }

  /** Finds DS or DNSKEY records. An unproved denial from above must not make a zone insecure. */
  private Fact linkOfTrust(Question question, FactLookup lookup, LookupContext context)
      throws LookupFailure {
    Fact link = lookup.find(question, context);
    return link.security() == Security.INSECURE && denierAboveAnchor(link) != null
        ? ZoneKeys.bogus(
            link, ExtendedErrorCodeOption.DNSSEC_BOGUS, "a zone above its trust anchor denies it")
        : link;
  }

  private Judged checkKeys(RecordSet fact, Standing.Signed signed, LookupContext context)
      throws LookupFailure {
    RecordSet keys = (RecordSet) Evidence.from(fact.name(), fact);
    context.spendSignatureChecks(signed.signers().size());
    ZoneKeys zone = new ZoneKeys(keys, signed.signers(), clock);
    Fact checked = zone.check(keys, context);
    if (checked.security() == Security.SECURE) {
      zones.put(keys.question(), zone);
    }
    return judged(checked);
  }

  private Judged checkData(
      Fact fact, Name signer, Standing.Signed signed, FactLookup lookup, LookupContext context)
      throws LookupFailure {
    Question question = new Question(signer, Type.DNSKEY);
    Fact found = linkOfTrust(question, lookup, context);
    if (found.security() != Security.SECURE) {
      return settled(fact, found.verdict());
    }
    if (!(found instanceof RecordSet keys) || keys.type() != Type.DNSKEY) {
      return judged(missingKeys(fact));
    }
    ZoneKeys zone = zones.get(question);
    if (zone == null || !zone.keys().signatures().equals(keys.signatures())) {
      zone = new ZoneKeys(keys, signed.signers(), clock);
      zones.put(question, zone);
    }
    return judged(zone.check(fact, context));
  }

  private Judged unsigned(
      Fact fact, Name anchor, Name name, FactLookup lookup, LookupContext context)
      throws LookupFailure {
    List<Name> path = new ArrayList<>(Names.stepsBetween(anchor, name));
    if (!name.equals(anchor)) {
      path.add(name);
    }
    Name zone = anchor;
    for (Name step : path) {
      if (Names.hasBitString(step)) {
        break;
      }
      Standing standing = standingOf(step, lookup, context);
      if (standing instanceof Standing.Settled settled) {
        return settled(fact, settled.verdict());
      }
      zone = standing instanceof Standing.Signed ? step : zone;
    }
    boolean keyless =
        fact instanceof Denial && fact.question().equals(new Question(zone, Type.DNSKEY));
    return judged(keyless ? missingKeys(fact) : missingSignature(fact));
  }

  private Standing standingOf(Name zone, FactLookup lookup, LookupContext context)
      throws LookupFailure {
    List<Record> anchor = anchors.signersOf(zone);
    if (anchor != null) {
      return standingOf(anchor);
    }
    Fact ds = linkOfTrust(new Question(zone, Type.DS), lookup, context);
    if (ds.security() != Security.SECURE) {
      return new Standing.Settled(ds.verdict());
    }
    if (ds instanceof RecordSet set) {
      return set.type() == Type.DS ? standingOf(set.records()) : new Standing.NotACut();
    }
    return provesDelegation(ds) ? new Standing.Settled(Verdict.INSECURE) : new Standing.NotACut();
  }

  /** RFC 4035, section 5.2: a zone signed only in ways that we cannot check counts as unsigned. */
  private static Standing standingOf(List<Record> signers) {
    List<DSRecord> usable =
        signers.stream().map(DSRecord.class::cast).filter(Validator::isSupported).toList();
    if (usable.isEmpty()) {
      return new Standing.Settled(Verdict.INSECURE);
    }
    // RFC 4509, section 3: SHA-1 digests are ignored beside stronger ones.
    List<DSRecord> strong =
        usable.stream().filter(ds -> ds.getDigestID() != DNSSEC.Digest.SHA1).toList();
    return new Standing.Signed(List.copyOf(strong.isEmpty() ? usable : strong));
  }

  private static boolean isSupported(DSRecord ds) {
    return Set.of(DNSSEC.Digest.SHA1, DNSSEC.Digest.SHA256, DNSSEC.Digest.SHA384)
            .contains(ds.getDigestID())
        && switch (ds.getAlgorithm()) {
          case DNSSEC.Algorithm.RSASHA1,
              DNSSEC.Algorithm.RSA_NSEC3_SHA1,
              DNSSEC.Algorithm.RSASHA256,
              DNSSEC.Algorithm.RSASHA512,
              DNSSEC.Algorithm.ECDSAP256SHA256,
              DNSSEC.Algorithm.ECDSAP384SHA384,
              DNSSEC.Algorithm.ED25519,
              DNSSEC.Algorithm.ED448 ->
              true;
          default -> false;
        };
  }

  /** Returns whether a secure denial of DS shows NS records at the name. */
  private static boolean provesDelegation(Fact denial) {
    Name name = denial.question().name();
    for (Record record : denial.authority()) {
      if (record instanceof NSECRecord nsec && nsec.getName().equals(name)) {
        return nsec.hasType(Type.NS);
      }
    }
    NSEC3Record match = new Nsec3Proof(denial.authority()).matching(name);
    return match != null && match.hasType(Type.NS);
  }

  private static Fact missingSignature(Fact fact) {
    return ZoneKeys.bogus(
        fact, ExtendedErrorCodeOption.RRSIGS_MISSING, "its zone is signed, but it is not");
  }

  private static Fact missingKeys(Fact fact) {
    return ZoneKeys.bogus(
        fact, ExtendedErrorCodeOption.DNSKEY_MISSING, "the zone has a DS record but no keys");
  }

  private Judged settled(Fact fact, Verdict verdict) {
    return new Judged(withLifetime(fact.with(fact.lifetime(), verdict)), false);
  }

  private Judged judged(Fact checked) {
    return new Judged(withLifetime(checked), checked.security() == Security.BOGUS);
  }

  /** RFC 4035, section 5.3.3: no TTL outlasts a signature, or exceeds the one that was signed. */
  private Fact withLifetime(Fact fact) {
    long ttl = fact.security() == Security.BOGUS ? BOGUS_TTL : Integer.MAX_VALUE;
    if (fact.security() == Security.SECURE) {
      Instant now = clock.instant();
      List<RRSIGRecord> signatures = new ArrayList<>(Evidence.signatures(fact));
      signatures.addAll(Evidence.signaturesIn(fact.authority()));
      for (RRSIGRecord signature : signatures) {
        long left = Duration.between(now, signature.getExpire()).toSeconds();
        ttl = left < 0 ? ttl : Math.min(ttl, Math.min(left, signature.getOrigTTL()));
      }
    }
    return fact.with(fact.lifetime().and(ttls.fetched(ttl)), fact.verdict());
  }
}
