package dev.rondo.csv;

import dev.rondo.csv.ImportReport.Problem;
import dev.rondo.v1.ImportRow;
import dev.rondo.v1.ImportSubscriptionsRequest;
import dev.rondo.v1.ImportSubscriptionsResponse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Imports a file in two passes: the server checks every row, and only then is any written. Each batch is one
 * transaction, and rows are recognised when they come again, so an import that was cut off is simply run again.
 */
public final class Importer {
    private static final int BATCH_ROWS = 1000;
    private static final int BATCH_BYTES = 1_000_000;

    /** JSON adds the fields' names to a row, and at worst doubles its text with escapes. */
    private static final int ROW_OVERHEAD_BYTES = 400;

    public enum Phase {
        CHECKING,
        IMPORTING
    }

    /** Receives the import's progress after each batch. */
    @FunctionalInterface
    public interface Progress {
        void at(Phase phase, int rowsDone, int rows);
    }

    private final MerchantRecords records;
    private final Progress progress;

    public Importer(MerchantRecords records, Progress progress) {
        this.records = records;
        this.progress = progress;
    }

    /**
     * A bad file is a report with problems.
     *
     * @throws ApiException if the server refuses a call; the batches before it stay imported
     */
    public ImportReport run(byte[] file, ImportOptions options) {
        List<String> notes = new ArrayList<>();
        try {
            Sheet sheet = Sheet.of(file, Encodings.of(file, options.encoding(), notes::add));
            var reader = new RowReader(sheet, options, notes::add);
            if (!reader.headerProblems().isEmpty()) {
                return refused(reader.headerProblems(), notes);
            }
            var rows = new AtomicInteger();
            sheet.forEachRow(row -> rows.incrementAndGet());
            if (rows.get() == 0) {
                throw new Unreadable("has no rows below its header");
            }
            ImportReport checked = new Pass(Phase.CHECKING, rows.get()).over(sheet, reader, notes);
            return options.dryRun() || !checked.ok() || checked.imported() == 0
                    ? checked
                    : new Pass(Phase.IMPORTING, rows.get()).over(sheet, reader, notes);
        } catch (Unreadable e) {
            return refused(List.of(new Problem(0, "", e.getMessage())), notes);
        }
    }

    private static ImportReport refused(List<Problem> problems, List<String> notes) {
        return new ImportReport(0, 0, 0, problems.size(), problems, notes);
    }

    /** One reading of the whole file. */
    private final class Pass {
        private final Phase phase;
        private final int rows;
        private final Duplicates duplicates = new Duplicates();
        private final List<Problem> problems = new ArrayList<>();
        private final List<ImportRow> batch = new ArrayList<>();
        private final List<Integer> batchNumbers = new ArrayList<>();
        private final List<Problem> batchProblems = new ArrayList<>();
        private int batchBytes;
        private int done;
        private int imported;
        private int alreadyImported;
        private int problemCount;

        Pass(Phase phase, int rows) {
            this.phase = phase;
            this.rows = rows;
        }

        ImportReport over(Sheet sheet, RowReader reader, List<String> notes) {
            sheet.forEachRow(row -> add(row, reader));
            send();
            return new ImportReport(
                    rows, problemCount == 0 ? imported : 0, alreadyImported, problemCount, problems, notes);
        }

        private void add(Sheet.Row cells, RowReader reader) {
            List<Problem> found = new ArrayList<>();
            ImportRow row = reader.read(cells, found::add);
            duplicates.check(cells.number(), row).ifPresent(found::add);
            int bytes = 2 * row.getSerializedSize() + ROW_OVERHEAD_BYTES;
            if (batch.size() == BATCH_ROWS || batchBytes + bytes > BATCH_BYTES) {
                send();
            }
            batch.add(row);
            batchNumbers.add(cells.number());
            batchProblems.addAll(found);
            batchBytes += bytes;
        }

        private void send() {
            var request = ImportSubscriptionsRequest.newBuilder()
                    .addAllRows(batch)
                    .setDryRun(phase == Phase.CHECKING)
                    .build();
            ImportSubscriptionsResponse reply = RateLimit.patiently(() -> records.importSubscriptions(request));
            imported += reply.getImported();
            alreadyImported += reply.getAlreadyImported();
            reply.getProblemsList()
                    .forEach(problem -> batchProblems.add(new Problem(
                            batchNumbers.get(problem.getIndex()), problem.getColumn(), problem.getMessage())));
            keepProblems();
            done += batch.size();
            batch.clear();
            batchNumbers.clear();
            batchProblems.clear();
            batchBytes = 0;
            progress.at(phase, done, rows);
        }

        /**
         * Keeps only a cell's first problem. An unreadable cell is not sent, so the server would also report it as
         * missing.
         */
        private void keepProblems() {
            Set<String> cells = new HashSet<>();
            batchProblems.sort(Comparator.comparingInt(Problem::row));
            for (Problem problem : batchProblems) {
                if (cells.add(problem.row() + " " + problem.column()) && ++problemCount <= ImportReport.MAX_PROBLEMS) {
                    problems.add(problem);
                }
            }
        }
    }
}
