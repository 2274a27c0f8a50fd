package dev.catena.name;

import java.net.IDN;
import java.text.Normalizer;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * Turns an internationalised name into ASCII, as registries and browsers read it today.
 *
 * <p>{@link IDN} implements IDNA2003, which rewrites four characters that IDNA2008 keeps, and so
 * would give a name that may belong to someone else. Labels with sharp s or final sigma are encoded
 * here. The two joiners are valid only in contexts that the JDK has no tables for, and are refused.
 */
final class Idna {
  // RFC 3492, 5.
  private static final int BASE = 36;
  private static final int T_MIN = 1;
  private static final int T_MAX = 26;
  private static final int SKEW = 38;
  private static final int DAMP = 700;

  private Idna() {}

  static String toAscii(String name) {
    StringJoiner ascii = new StringJoiner(".");
    for (String label : name.split("[.\u3002\uff0e\uff61]", -1)) {
      try {
        ascii.add(label.chars().allMatch(c -> c < 0x80) ? label : encode(fold(label)));
      } catch (IllegalArgumentException e) {
        throw NameText.refusal(name, "it is not a valid internationalised name; try its xn-- form");
      }
    }
    return ascii.toString();
  }

  /** Folds case with today's tables, one character at a time so that no sigma turns final. */
  private static String fold(String label) {
    StringBuilder folded = new StringBuilder();
    for (int c : Normalizer.normalize(label, Normalizer.Form.NFKC).codePoints().toArray()) {
      // Cherokee is the one script whose case folding leads to capitals.
      boolean capital = Character.UnicodeScript.of(c) == Character.UnicodeScript.CHEROKEE;
      String one = Character.toString(c);
      folded.append(capital ? one.toUpperCase(Locale.ROOT) : one.toLowerCase(Locale.ROOT));
    }
    return Normalizer.normalize(folded, Normalizer.Form.NFKC);
  }

  private static String encode(String label) {
    String older = IDN.toASCII(label, IDN.ALLOW_UNASSIGNED);
    if (label.contains("\u200c") || label.contains("\u200d") || !older.matches("[-_*a-z0-9]+")) {
      throw new IllegalArgumentException("a joiner, or a character that maps to punctuation");
    }
    String rewritten = label.replace("ß", "ss").replace('ς', 'σ');
    if (rewritten.equals(label)) {
      return older;
    }
    if (!IDN.toUnicode(older, IDN.ALLOW_UNASSIGNED).equals(rewritten)) {
      throw new IllegalArgumentException("the label needs more mapping than case and width");
    }
    return "xn--" + punycode(label.codePoints().toArray());
  }

  /** RFC 3492, 6.3. The JDK's encoder cannot be reached without its IDNA2003 mapping. */
  private static String punycode(int[] label) {
    StringBuilder out = new StringBuilder();
    for (int c : label) {
      if (c < 0x80) {
        out.append((char) c);
      }
    }
    int basic = out.length();
    out.append(basic > 0 ? "-" : "");
    int bias = 72;
    int delta = 0;
    for (int next = 0x80, done = basic; done < label.length; next++, delta++) {
      for (int c : label) {
        if (c < next) {
          delta++;
        } else if (c == next) {
          appendNumber(out, delta, bias);
          bias = adapt(delta / (done == basic ? DAMP : 2), ++done);
          delta = 0;
        }
      }
    }
    return out.toString();
  }

  private static void appendNumber(StringBuilder out, int number, int bias) {
    String digits = "abcdefghijklmnopqrstuvwxyz0123456789";
    int rest = number;
    for (int k = BASE; ; k += BASE) {
      int threshold = Math.clamp((long) k - bias, T_MIN, T_MAX);
      if (rest < threshold) {
        out.append(digits.charAt(rest));
        return;
      }
      out.append(digits.charAt(threshold + (rest - threshold) % (BASE - threshold)));
      rest = (rest - threshold) / (BASE - threshold);
    }
  }

  private static int adapt(int damped, int points) {
    int delta = damped + damped / points;
    int k = 0;
    for (; delta > (BASE - T_MIN) * T_MAX / 2; k += BASE) {
      delta /= BASE - T_MIN;
    }
    return k + (BASE - T_MIN + 1) * delta / (delta + SKEW);
  }
}
