import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * Prints the JDK's version, then java.util.regex's answer to each line of input: a mode, a pattern, a text and a
 * replacement. Strings travel as hexadecimal UTF-16, which carries unpaired surrogates too.
 */
public class Oracle {
    public static void main(String[] args) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
        PrintWriter out = new PrintWriter(System.out);
        out.println(Runtime.version().feature());
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            String[] fields = line.split(",", -1);
            int flags = fields[0].equals("true") ? Pattern.COMMENTS : 0;
            out.println(answer(flags, decode(fields[1]), decode(fields[2]), decode(fields[3])));
        }
        out.flush();
    }

    static String answer(int flags, String pattern, String text, String replacement) {
        try {
            Matcher matcher = Pattern.compile(pattern, flags).matcher(text);
            String found = matcher.find() ? matcher.start() + "-" + matcher.end() : "none";
            return found + "," + matcher.reset().matches() + "," + replaceAll(matcher, replacement);
        } catch (PatternSyntaxException e) {
            return "invalid";
        } catch (RuntimeException | StackOverflowError e) {
            return "crashed";
        }
    }

    static String replaceAll(Matcher matcher, String replacement) {
        try {
            return encode(matcher.replaceAll(replacement));
        } catch (StringIndexOutOfBoundsException e) {
            throw e;
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            return "invalid";
        }
    }

    static String decode(String hex) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < hex.length(); i += 4) text.append((char) Integer.parseInt(hex, i, i + 4, 16));
        return text.toString();
    }

    static String encode(String text) {
        StringBuilder hex = new StringBuilder();
        for (char unit : text.toCharArray()) hex.append(Integer.toHexString(0x10000 | unit), 1, 5);
        return hex.toString();
    }
}
