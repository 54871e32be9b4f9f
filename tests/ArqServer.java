import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import org.apache.jena.query.*;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.system.Txn;
import org.apache.jena.update.UpdateAction;

/**
 * A SPARQL endpoint on loopback, for tests: Jena's engine without Fuseki's HTTP layer. It prints its port when ready.
 * A form posted to /sparql holds a `query`, an `update`, or a `file` to load with an optional `graph`.
 */
public class ArqServer {
    static final Dataset data = DatasetFactory.createTxnMem();

    public static void main(String[] args) throws IOException {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/sparql", exchange -> { try (exchange) { answer(exchange); } });
        server.setExecutor(Executors.newFixedThreadPool(4));
        server.start();
        System.out.println("listening on " + server.getAddress().getPort());
    }

    static void answer(HttpExchange exchange) throws IOException {
        Map<String, String> form = new HashMap<>();
        String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        for (String pair : (exchange.getRequestURI().getRawQuery() + "&" + body).split("&")) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2) form.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        String type = "text/plain";
        int status = 200;
        try {
            if (form.containsKey("file")) Txn.executeWrite(data, () -> load(form.get("file"), form.get("graph")));
            else if (form.containsKey("update")) Txn.executeWrite(data, () -> UpdateAction.parseExecute(form.get("update"), data));
            else type = Txn.calculateRead(data, () -> query(form.get("query"), out)).getHeaderString();
        } catch (RuntimeException | StackOverflowError e) {
            status = e instanceof QueryParseException ? 400 : e instanceof QueryCancelledException ? 503 : 500;
            out.reset();
            out.write(e.toString().getBytes(UTF_8));
        }
        exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
        exchange.sendResponseHeaders(status, out.size() == 0 ? -1 : out.size());
        out.writeTo(exchange.getResponseBody());
    }

    static void load(String file, String graph) {
        RDFDataMgr.read(graph == null ? data.getDefaultModel() : data.getNamedModel(graph), file);
    }

    static Lang query(String text, OutputStream out) {
        Query query = QueryFactory.create(text);
        try (QueryExecution run = QueryExecution.dataset(data).query(query)
                .set(ARQ.httpServiceAllowed, false).timeout(Long.getLong("timeout", 60_000)).build()) {
            if (query.isConstructType()) {
                RDFDataMgr.write(out, run.execConstruct(), Lang.NTRIPLES);
                return Lang.NTRIPLES;
            }
            if (query.isAskType()) ResultSetMgr.write(out, run.execAsk(), ResultSetLang.RS_JSON);
            else ResultSetMgr.write(out, run.execSelect(), ResultSetLang.RS_JSON);
            return ResultSetLang.RS_JSON;
        }
    }
}
