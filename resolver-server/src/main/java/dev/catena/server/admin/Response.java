package dev.catena.server.admin;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Map;

/** What the admin port sends for one request. */
record Response(int status, String type, String body, Map<String, String> headers) {
  /** Writes the fields of a JSON object. */
  interface Fields {
    void write(JsonGenerator json) throws IOException;
  }

  static Response text(int status, String line) {
    return new Response(status, "text/plain; charset=utf-8", line + "\n", Map.of());
  }

  static Response json(Fields fields) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
      fields.write(json);
      json.writeEndObject();
    }
    return new Response(200, "application/json", text + "\n", Map.of());
  }

  Response with(String header, String value) {
    return new Response(status, type, body, Map.of(header, value));
  }
}
