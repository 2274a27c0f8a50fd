package dev.catena.validate;

import dev.catena.name.Names;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSKEYRecord;
import org.xbill.DNS.DNSSEC;
import org.xbill.DNS.DSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/** The keys that are trusted without proof, and the zones that are declared insecure. */
public final class TrustAnchors {
  /** The root's key-signing keys of 2017 and 2024, as IANA publishes them. */
  private static final Map<Integer, String> ROOT_DIGESTS =
      Map.of(
          20326, "E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D",
          38696, "683D2D0ACB8C9B712A1948B27F741219298D0A450D612C483AF444A4C0FB2B16");

  private final Map<Name, List<Record>> signers = new HashMap<>();
  private final Set<Name> insecure;

  /**
   * Creates the anchors.
   *
   * @param anchors DS or DNSKEY records
   */
  public TrustAnchors(List<Record> anchors, List<Name> insecure) {
    this.insecure = Set.copyOf(insecure);
    for (Record anchor : anchors) {
      Record signer =
          anchor instanceof DNSKEYRecord key
              ? new DSRecord(key.getName(), DClass.IN, 0, DNSSEC.Digest.SHA256, key)
              : anchor;
      signers.computeIfAbsent(anchor.getName(), unused -> new ArrayList<>()).add(signer);
    }
  }

  public static List<Record> builtIn() {
    List<Record> anchors = new ArrayList<>();
    ROOT_DIGESTS.forEach(
        (tag, digest) ->
            anchors.add(
                new DSRecord(
                    Name.root,
                    DClass.IN,
                    0,
                    tag,
                    DNSSEC.Algorithm.RSASHA256,
                    DNSSEC.Digest.SHA256,
                    HexFormat.of().parseHex(digest))));
    return anchors;
  }

  /** Returns the closest anchor at or above the name, or null if it is not to be validated. */
  @Nullable Name closest(Name name) {
    for (Name at = name; at != null && !insecure.contains(at); at = Names.parent(at)) {
      if (signers.containsKey(at)) {
        return at;
      }
    }
    return null;
  }

  /** Returns the DS records of an anchor, or null if the zone is not one. */
  @Nullable List<Record> signersOf(Name zone) {
    return signers.get(zone);
  }
}
