package dev.rondo.web.dashboard.transfer;

import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ResponseHeaders;
import dev.rondo.csv.Exporter;
import dev.rondo.csv.MerchantRecords;
import dev.rondo.v1.TaxReport;
import dev.rondo.web.dashboard.fragments.TaxFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.StreamedBody;
import java.io.IOException;
import java.io.Writer;
import org.jspecify.annotations.Nullable;

/** The exports as files to save. Each takes {@code from} and {@code to} in its query, as the command line does. */
public final class Downloads {
    private interface Export {
        void write(Exporter exporter, Writer body) throws IOException;
    }

    private final TransferSlots slots;

    private Downloads(TransferSlots slots) {
        this.slots = slots;
    }

    public static void route(Routes routes, TransferSlots slots) {
        new Downloads(slots).bind(routes);
    }

    private void bind(Routes routes) {
        routes.add(
                Addresses.SUBSCRIPTIONS + "/export",
                "subscriptions:read",
                visit -> csv(visit, "subscriptions.csv", Exporter::subscriptions));
        routes.add(
                Addresses.INVOICES + "/export",
                "invoices:read",
                visit -> csv(visit, "invoices.csv", Exporter::invoices));
        routes.add(
                Addresses.CREDIT_NOTES + "/export",
                "invoices:read",
                visit -> csv(visit, "credit-notes.csv", Exporter::creditNotes));
        routes.add(
                Addresses.JOURNAL + "/export", "invoices:read", visit -> csv(visit, "journal.csv", Exporter::journal));
        routes.add(Addresses.TAX_REPORT + "/export", "invoices:read", visit -> {
            TaxReport report = TaxFragments.report(visit, visit.request.query("from"), visit.request.query("to"));
            return csv(visit, "tax-report.csv", (exporter, body) -> exporter.taxReport(report, body));
        });
        routes.add(
                Addresses.JOURNAL + "/hledger",
                "invoices:read",
                visit -> file(visit, "rondo.journal", MediaType.PLAIN_TEXT_UTF_8, Exporter::journalForHledger));
    }

    private HttpResponse csv(Visit visit, String name, Export rows) {
        return file(visit, name, MediaType.CSV_UTF_8, (exporter, body) -> {
            // Excel reads UTF-8 only after a byte order mark.
            body.write('\uFEFF');
            rows.write(exporter, body);
        });
    }

    private HttpResponse file(Visit visit, String name, MediaType type, Export export) {
        var exporter = new Exporter(
                MerchantRecords.over(visit.rpcs.channel()), false, bound(visit, "from"), bound(visit, "to"));
        var headers = ResponseHeaders.builder(HttpStatus.OK)
                .contentType(type)
                .add(HttpHeaderNames.CONTENT_DISPOSITION, "attachment; filename=\"" + name + "\"");
        String merchantId = visit.identity.getMerchantId();
        slots.take(merchantId);
        return StreamedBody.of(visit.request.context(), headers.build(), body -> {
            try {
                slots.inTurns(merchantId, body, rows -> export.write(exporter, rows));
            } finally {
                slots.giveBack(merchantId);
            }
        });
    }

    private static @Nullable String bound(Visit visit, String name) {
        return visit.request.query(name).isEmpty() ? null : visit.request.query(name);
    }
}
