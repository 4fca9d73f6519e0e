import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/**
 * Answers a line with a line. A request is Q (for the result) or L (for the locks) and then a query,
 * which runs as a transaction of its own. A reply is + and tab-separated items, or - and an error.
 */
abstract class Driver {
  static {
    // The engines' logs must stay out of the replies.
    System.setOut(System.err);
  }

  /** The items of the query's result, a line each. */
  abstract String result(String query) throws Exception;

  /** Runs the query, and gives a line for the locks to read and one for the locks to write. */
  abstract String locks(String query) throws Exception;

  final void serve() throws IOException {
    PrintStream replies = new PrintStream(new FileOutputStream(FileDescriptor.out), true, "UTF-8");
    BufferedReader requests =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String request; (request = requests.readLine()) != null; ) {
      String query = request.substring(1);
      String reply;
      try {
        reply = "+" + (request.startsWith("L") ? locks(query) : result(query));
      } catch (Exception | StackOverflowError error) {
        reply = "-" + error;
      }
      replies.println(reply.replace("\r", "").replace('\n', '\t'));
    }
  }
}
