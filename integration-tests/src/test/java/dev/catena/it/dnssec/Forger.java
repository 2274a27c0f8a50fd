package dev.catena.it.dnssec;

import static dev.catena.it.dnssec.TestZone.put;

import dev.catena.it.kit.Request;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/**
 * Sits on the path to the servers of a {@link SignedTree}. It has all their signed records and keys
 * of its own, but no key of theirs.
 */
final class Forger {
  private static final String FALSE_ADDRESS = "127.57.2.66";

  private final SignedTree tree;
  private final Map<Name, SigningKey> ownKeys = new HashMap<>();
  private final List<List<Record>> sets = new ArrayList<>();
  private final List<List<Record>> links = new ArrayList<>();

  Forger(SignedTree tree) {
    this.tree = tree;
    for (TestZone zone : tree.zones) {
      ownKeys.put(zone.apex, SigningKey.create(zone.apex, true));
      sets.addAll(zone.sets());
      links.addAll(zone.links());
    }
  }

  /** Changes a response in one to three ways. */
  void forge(Message response, Random random) {
    Forgery forgery = new Forgery(response, random);
    switch (random.nextInt(9)) {
      case 0, 1, 2 -> forgery.deny();
      case 3 -> forgery.answerAnotherQuestion();
      case 4 -> forgery.expandWildcard();
      case 5, 6 -> forgery.invent();
      case 7 -> forgery.refer();
      default -> forgery.damage();
    }
    for (int more = 0; more < 2 && random.nextInt(3) == 0; more++) {
      forgery.damage();
    }
  }

  private final class Forgery {
    private final Message response;
    private final Random random;
    private final Name name;
    private final int type;

    Forgery(Message response, Random random) {
      this.response = response;
      this.random = random;
      this.name = response.getQuestion().getName();
      this.type = response.getQuestion().getType();
    }

    void deny() {
      clear(random.nextBoolean() ? Rcode.NOERROR : Rcode.NXDOMAIN);
      TestZone zone = zoneAbove();
      switch (random.nextInt(4)) {
        case 0 -> put(response, Section.AUTHORITY, zone.set(zone.apex, Type.SOA).subList(0, 1));
        case 1 -> {}
        default -> put(response, Section.AUTHORITY, zone.set(zone.apex, Type.SOA));
      }
      addLinks(random.nextInt(3) == 0 ? zoneAbove() : zone);
    }

    /** Gives what some zone, perhaps the parent or the child, truly says of some name and type. */
    void answerAnotherQuestion() {
      clear(Rcode.NOERROR);
      TestZone zone = random.nextBoolean() ? zoneAbove() : pick(tree.zones);
      Name other =
          random.nextBoolean() && name.subdomain(zone.apex)
              ? name
              : pick(zone.sets()).getFirst().getName();
      zone.answer(other, pick(List.of(type, Type.A, Type.DS, Type.SRV)), response);
      if (random.nextBoolean()) {
        change(Section.ANSWER, record -> record.withName(name));
      }
    }

    void expandWildcard() {
      clear(Rcode.NOERROR);
      TestZone zone = zoneAbove();
      Name wildcard = name.labels() > 2 ? name.wild(1 + random.nextInt(2)) : name;
      List<Record> set = zone.set(wildcard, zone.set(wildcard, type).isEmpty() ? Type.CNAME : type);
      put(response, Section.ANSWER, renamed(set.isEmpty() ? pick(sets) : set, name));
      addLinks(zone);
    }

    /** Makes up records, which go unsigned, with the true ones' signature, or with its own. */
    void invent() {
      SigningKey key = ownKeys.get(zoneAbove().apex);
      List<Record> genuine = List.copyOf(response.getSection(Section.ANSWER));
      List<Record> made = new ArrayList<>();
      made.add(
          switch (type) {
            case Type.DNSKEY -> key.record().withName(name);
            case Type.DS ->
                random.nextBoolean()
                    ? key.ds().withName(name)
                    : record(name, "DS 1 200 2 " + "AB".repeat(32));
            case Type.A -> record(name, "A " + FALSE_ADDRESS);
            default -> record(name, pick(List.of("CNAME www.unsigned.zone.tld.", "TXT forged")));
          });
      if (random.nextInt(6) == 0 && name.labels() > 2) {
        made.set(0, record(new Name(name, 1), "DNAME unsigned.zone.tld."));
      }
      clear(Rcode.NOERROR);
      switch (random.nextInt(4)) {
        case 0 -> made.addAll(genuine);
        case 1 -> genuine.stream().filter(RRSIGRecord.class::isInstance).forEach(made::add);
        case 2 -> made.add(key.sign(made, Instant.now().plus(Duration.ofDays(1))));
        default -> {}
      }
      put(response, Section.ANSWER, made);
    }

    /** Invents a delegation, or passes a signed one off as unsigned. */
    void refer() {
      clear(Rcode.NOERROR);
      response.getHeader().unsetFlag(Flags.AA);
      Name cut = new Name(name, random.nextInt(Math.min(3, name.labels())));
      TestZone zone = zoneAbove();
      put(response, Section.AUTHORITY, List.of(record(cut, "NS " + name)));
      put(response, Section.ADDITIONAL, List.of(record(name, "A " + zone.address)));
      addLinks(zoneAbove());
    }

    void damage() {
      int section =
          random.nextBoolean() && !response.getSection(Section.ANSWER).isEmpty()
              ? Section.ANSWER
              : Section.AUTHORITY;
      switch (random.nextInt(6)) {
        case 0 -> change(section, record -> random.nextInt(3) == 0 ? null : record);
        case 1 -> change(section, record -> record instanceof RRSIGRecord ? null : record);
        case 2 ->
            change(
                section,
                record -> record instanceof RRSIGRecord signature ? damaged(signature) : record);
        case 3 ->
            response
                .getHeader()
                .setRcode(response.getRcode() == Rcode.NOERROR ? Rcode.NXDOMAIN : Rcode.NOERROR);
        case 4 -> put(response, section, random.nextBoolean() ? pick(sets) : unsignedLink());
        default -> {}
      }
      List<Record> records = new ArrayList<>(response.getSection(section));
      Collections.shuffle(records, random);
      response.removeAllRecords(section);
      put(response, section, records);
    }

    /** Adds the links that lie nearest to a proof, and a few others. */
    private void addLinks(TestZone zone) {
      for (Name at = name; at.subdomain(zone.apex) && at.labels() > 1; at = new Name(at, 1)) {
        for (Name near : List.of(at, at.wild(1))) {
          if (near.subdomain(zone.apex) && random.nextInt(3) > 0) {
            List<Record> link = zone.linkFor(near);
            // A wildcard's own NSEC record verifies under any name that the wildcard matches.
            boolean move =
                !link.isEmpty() && link.getFirst().getName().isWild() && random.nextBoolean();
            put(response, Section.AUTHORITY, move ? renamed(link, name) : link);
          }
        }
      }
      put(
          response,
          Section.AUTHORITY,
          random.nextBoolean() ? zone.linkFor(zone.apex) : pick(links));
    }

    private List<Record> unsignedLink() {
      String costly = "0".repeat(32) + "." + tree.zone.apex;
      return List.of(
          random.nextBoolean()
              ? record(name, "NSEC zzz." + tree.zone.apex + " NS RRSIG NSEC")
              : record(
                  Name.fromConstantString(costly),
                  "NSEC3 1 1 " + pick(List.of(1, 500)) + " 07 " + "V".repeat(32)));
    }

    /** Changes one field, in the text form: type, algorithm, labels, TTL, expiry, tag or signer. */
    private Record damaged(RRSIGRecord signature) {
      String[] fields = signature.rdataToString().split(" +", -1);
      switch (random.nextInt(7)) {
        case 0 -> fields[0] = Type.string(type);
        case 1 -> fields[1] = pick(List.of("3", "13", "200"));
        case 2 -> fields[2] = Integer.toString(random.nextInt(7));
        case 3 -> fields[3] = "1";
        case 4 -> fields[4] = fields[5];
        case 5 -> fields[6] = Integer.toString(random.nextInt(65_536));
        default -> fields[7] = pick(List.of(name, Name.root, pick(tree.zones).apex)).toString();
      }
      return record(signature.getName(), "RRSIG " + String.join(" ", fields));
    }

    private TestZone zoneAbove() {
      return random.nextBoolean()
          ? tree.holderOf(name, type)
          : pick(tree.zones.stream().filter(zone -> name.subdomain(zone.apex)).toList());
    }

    private void clear(int rcode) {
      response.getHeader().setRcode(rcode);
      if (!response.getHeader().getFlag(Flags.RA)) {
        response.getHeader().setFlag(Flags.AA);
      }
      response.removeAllRecords(Section.ANSWER);
      response.removeAllRecords(Section.AUTHORITY);
    }

    private void change(int section, UnaryOperator<Record> change) {
      List<Record> records =
          response.getSection(section).stream().map(change).filter(Objects::nonNull).toList();
      response.removeAllRecords(section);
      put(response, section, records);
    }

    private <T> T pick(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }
  }

  private static List<Record> renamed(List<Record> set, Name owner) {
    return set.stream().map(record -> record.withName(owner)).toList();
  }

  private static Record record(Name owner, String typeAndData) {
    return Request.record(owner + " 300 " + typeAndData);
  }
}
