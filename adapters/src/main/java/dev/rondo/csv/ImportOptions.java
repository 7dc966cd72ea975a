package dev.rondo.csv;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to import a file. What is null is found out from the file, which is refused where it leaves a doubt.
 *
 * @param ignoredColumns headings whose cells are to be left out
 */
public record ImportOptions(
        boolean dryRun,
        @Nullable DateOrder dateOrder,
        @Nullable DecimalMark decimalMark,
        @Nullable Charset encoding,
        List<String> ignoredColumns) {
    public static final ImportOptions DEFAULT = new ImportOptions(false, null, null, null, List.of());

    /** Whether 03/04/2027 is in April or in March. */
    public enum DateOrder {
        DMY,
        MDY
    }

    /** Whether 1.234 is a little over one or over a thousand. */
    public enum DecimalMark {
        POINT,
        COMMA
    }
}
