package dev.rondo.web.dashboard.overview;

import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Dates;
import dev.rondo.web.kit.view.Chart;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Lays out daily revenue on a scale that begins at zero and ends on a round number. */
final class MrrChart {
    private static final int LEVELS = 4;
    private static final int DAYS_BETWEEN_READINGS = 5;
    private static final DateTimeFormatter MONTH = DateTimeFormatter.ofPattern("MMM", Locale.US);

    private MrrChart() {}

    static Chart of(List<Long> daily, LocalDate today, String currency) {
        long step = step(Collections.max(daily));
        int last = daily.size() - 1;
        var line = new StringBuilder();
        List<Chart.Mark> dates = new ArrayList<>();
        List<Chart.Mark> readings = new ArrayList<>();
        for (int i = 0; i <= last; i++) {
            LocalDate day = today.minusDays(last - i);
            double x = percent(i, last);
            double y = percent(step * LEVELS - daily.get(i), step * LEVELS);
            line.append(x).append(',').append(y).append(' ');
            if (day.getDayOfMonth() == 1 && day.getMonthValue() % 2 == 1) {
                dates.add(new Chart.Mark(
                        day.getMonthValue() == 1 ? Integer.toString(day.getYear()) : MONTH.format(day), x, 100));
            }
            if ((last - i) % DAYS_BETWEEN_READINGS == 0) {
                readings.add(
                        new Chart.Mark(Dates.DAY.format(day) + " · " + Amounts.money(daily.get(i), currency), x, y));
            }
        }
        List<Chart.Mark> levels = IntStream.rangeClosed(0, LEVELS)
                .mapToObj(level ->
                        new Chart.Mark(Amounts.brief(step * level, currency), 0, percent(LEVELS - level, LEVELS)))
                .toList();
        String description = "Monthly recurring revenue went from " + Amounts.money(daily.get(0), currency)
                + " a year ago to " + Amounts.money(daily.get(last), currency) + " today.";
        return new Chart(description, line.toString(), levels, dates, readings);
    }

    private static long step(long highest) {
        for (long unit = 10; ; unit *= 10) {
            for (long multiple : new long[] {10, 15, 20, 25, 30, 40, 50, 75}) {
                if (unit * multiple * LEVELS >= highest) {
                    return unit * multiple;
                }
            }
        }
    }

    private static double percent(long part, long whole) {
        return Math.round(10_000.0 * part / whole) / 100.0;
    }
}
