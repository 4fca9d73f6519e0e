import java.io.IOException;
import java.util.StringJoiner;
import org.exist.xmldb.DatabaseImpl;
import org.xmldb.api.DatabaseManager;
import org.xmldb.api.base.Collection;
import org.xmldb.api.base.ResourceSet;
import org.xmldb.api.base.XMLDBException;
import org.xmldb.api.modules.XQueryService;

/** eXist-db in this process, with a new database in the working folder. It opens no socket. */
final class ExistDriver extends Driver {
  private final Collection root;

  private ExistDriver() throws XMLDBException {
    DatabaseImpl database = new DatabaseImpl();
    database.setProperty("create-database", "true");
    DatabaseManager.registerDatabase(database);
    root = DatabaseManager.getCollection("xmldb:exist:///db", "admin", "");
    root.setProperty("indent", "no");
  }

  public static void main(String[] arguments) throws IOException, XMLDBException {
    // The database's threads would keep Java running. It is thrown away, so they need not finish.
    Thread.currentThread().setUncaughtExceptionHandler((thread, error) -> {
      error.printStackTrace();
      Runtime.getRuntime().halt(1);
    });
    new ExistDriver().serve();
    Runtime.getRuntime().halt(0);
  }

  @Override
  String result(String query) throws XMLDBException {
    XQueryService service = (XQueryService) root.getService("XQueryService", "1.0");
    service.setProperty("indent", "no");
    // A query that is compiled anew keeps nothing from before an update.
    ResourceSet items = service.execute(service.compile(query));
    StringJoiner lines = new StringJoiner("\n");
    for (long i = 0; i < items.getSize(); i++) {
      lines.add(String.valueOf(items.getResource(i).getContent()));
    }
    return lines.toString();
  }

  @Override
  String locks(String query) {
    throw new UnsupportedOperationException("eXist-db does not plan its locks");
  }
}
