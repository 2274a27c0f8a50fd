package dev.catena.cli.admin;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A value of a JSON document. What is absent reads as null does, so a server of another version
 * costs only the lines that it lacks.
 *
 * @param text that of a scalar, empty for null; for the document itself, all of it
 * @param members by name, or those of an array by their index
 */
public record JsonValue(String text, Map<String, JsonValue> members) {
  private static final JsonValue NULL = new JsonValue("", Map.of());

  static JsonValue parse(String document) throws IOException {
    try (JsonParser parser = new JsonFactory().createParser(document)) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        return new JsonValue(document, read(parser).members);
      }
    } catch (JsonProcessingException e) {
      throw new IOException("no JSON", e);
    }
    throw new IOException("no JSON");
  }

  public JsonValue get(String name) {
    return members.getOrDefault(name, NULL);
  }

  public Collection<JsonValue> elements() {
    return members.values();
  }

  public boolean isNull() {
    return text.isEmpty() && members.isEmpty();
  }

  public double number() {
    return text.isEmpty() ? 0 : Double.parseDouble(text);
  }

  private static JsonValue read(JsonParser parser) throws IOException {
    if (!parser.currentToken().isStructStart()) {
      return parser.hasToken(JsonToken.VALUE_NULL)
          ? NULL
          : new JsonValue(parser.getText(), Map.of());
    }
    boolean isArray = parser.hasToken(JsonToken.START_ARRAY);
    Map<String, JsonValue> members = new LinkedHashMap<>();
    while (!parser.nextValue().isStructEnd()) {
      members.put(isArray ? "" + members.size() : parser.currentName(), read(parser));
    }
    return new JsonValue("", members);
  }
}
