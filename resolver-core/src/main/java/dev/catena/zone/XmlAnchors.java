package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.name.Escapes;
import dev.catena.name.Names;
import dev.catena.wire.RecordText;
import dev.catena.zone.ZoneFile.Entry;
import java.io.StringReader;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** IANA's root-anchors.xml (RFC 9718). No other class names the XML parser, or loads it. */
final class XmlAnchors {
  private final Path file;
  private final Instant now;
  private final List<Entry> entries = new ArrayList<>();

  /** The attributes and elements of the KeyDigest being read, by their names in lower case. */
  private final Map<String, String> fields = new HashMap<>();

  private @Nullable Name zone;
  private int line = 1;

  private XmlAnchors(Path file, Instant now) {
    this.file = file;
    this.now = now;
  }

  /** Returns a DS record for each digest that is valid now, and refuses a file with none. */
  static List<Entry> parse(Path file, String text, Instant now) {
    XmlAnchors anchors = new XmlAnchors(file, now);
    String document = text.stripLeading();
    int skipped = text.substring(0, text.length() - document.length()).split("\n", -1).length - 1;
    try {
      anchors.read(document, skipped);
    } catch (XMLStreamException e) {
      int line = e.getLocation() == null ? anchors.line : skipped + e.getLocation().getLineNumber();
      String cause = String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", "");
      throw InputException.at(file, line, "bad XML: " + Escapes.ascii(cause));
    } catch (InputException e) {
      throw InputException.at(file, anchors.line, String.valueOf(e.getMessage()));
    }
    if (anchors.entries.isEmpty()) {
      throw new InputException(file + ": no KeyDigest is valid at " + now);
    }
    return anchors.entries;
  }

  private void read(String document, int linesBefore) throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(document));
    while (xml.hasNext()) {
      int event = xml.next();
      line = linesBefore + xml.getLocation().getLineNumber();
      if (event == XMLStreamConstants.DTD) {
        throw new InputException("a file of trust anchors may have no DOCTYPE and no entities");
      } else if (event == XMLStreamConstants.START_ELEMENT) {
        start(xml, xml.getLocalName().toLowerCase(Locale.ROOT));
      } else if (xml.isEndElement() && xml.getLocalName().equalsIgnoreCase("KeyDigest")) {
        addDigest();
      }
    }
  }

  private void start(XMLStreamReader xml, String element) throws XMLStreamException {
    switch (element) {
      case "zone" -> zone = Names.parse(xml.getElementText().strip());
      case "keydigest" -> {
        fields.clear();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
          fields.put(
              xml.getAttributeLocalName(i).toLowerCase(Locale.ROOT), xml.getAttributeValue(i));
        }
      }
      case "keytag", "algorithm", "digesttype", "digest" ->
          fields.put(element, xml.getElementText());
      default -> {}
    }
  }

  private void addDigest() {
    if (zone == null) {
      throw new InputException("expected a Zone before the first KeyDigest");
    }
    List<String> words =
        List.of(field("KeyTag"), field("Algorithm"), field("DigestType"), field("Digest"));
    RecordText.Data data = new RecordText(Name.root, false).parse(Type.DS, words);
    Instant until = fields.containsKey("validuntil") ? time("validUntil") : Instant.MAX;
    if (!now.isBefore(time("validFrom")) && now.isBefore(until)) {
      entries.add(new Entry(zone.toWire(), Type.DS, 0, data, file, line));
    }
  }

  private String field(String name) {
    String value = fields.getOrDefault(name.toLowerCase(Locale.ROOT), "").replaceAll("\\s", "");
    if (value.isEmpty()) {
      throw new InputException("the KeyDigest has no " + name);
    }
    return value;
  }

  private Instant time(String name) {
    String text = field(name);
    try {
      // XML Schema lets a time go without its offset.
      return OffsetDateTime.parse(text.matches("(?i).*T[0-9:.]+") ? text + "Z" : text).toInstant();
    } catch (DateTimeException e) {
      throw new InputException(
          "expected a " + name + " such as 2017-02-02T00:00:00+00:00, not " + Escapes.quote(text),
          e);
    }
  }
}
