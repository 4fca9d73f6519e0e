import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.basex.core.Context;
import org.basex.core.MainOptions;
import org.basex.core.cmd.Set;
import org.basex.core.cmd.XQuery;

/** BaseX in this process, with its databases in the working folder. */
final class BasexDriver extends Driver {
  private final Context context = new Context(false);

  public static void main(String[] arguments) throws IOException {
    BasexDriver driver = new BasexDriver();
    new Set("SERIALIZER", "method=adaptive,indent=no").execute(driver.context);
    new Set("AUTOFLUSH", "false").execute(driver.context);
    driver.serve();
  }

  private XQuery prepare(String query, boolean withInfo) {
    context.options.set(MainOptions.QUERYINFO, withInfo);
    context.options.set(MainOptions.MIXUPDATES, query.contains("(: MIXUPDATES :)"));
    return new XQuery(query);
  }

  @Override
  String result(String query) throws IOException {
    return prepare(query, false).execute(context);
  }

  @Override
  String locks(String query) throws IOException {
    XQuery command = prepare(query, true);
    command.execute(context);
    return field(command.info(), "Read Locking") + "\n" + field(command.info(), "Write Locking");
  }

  private static String field(String info, String name) throws IOException {
    Matcher matcher = Pattern.compile(name + ": (.*)").matcher(info);
    if (!matcher.find()) {
      throw new IOException("no " + name + " in " + info);
    }
    return matcher.group(1);
  }
}
