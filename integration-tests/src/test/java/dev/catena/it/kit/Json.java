package dev.catena.it.kit;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads JSON for assertions. */
public final class Json {
  private Json() {}

  /**
   * Returns each string, number and boolean by its JSON pointer, such as {@code /entries/0/ttl}.
   */
  public static Map<String, Object> values(String text) throws IOException {
    Map<String, Object> values = new LinkedHashMap<>();
    try (JsonParser parser = new JsonFactory().createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        String pointer = parser.getParsingContext().pathAsPointer().toString();
        if (token.isNumeric()) {
          values.put(pointer, parser.getNumberValue());
        } else if (token.isBoolean()) {
          values.put(pointer, parser.getBooleanValue());
        } else if (token == JsonToken.VALUE_STRING) {
          values.put(pointer, parser.getText());
        }
      }
    }
    return values;
  }
}
