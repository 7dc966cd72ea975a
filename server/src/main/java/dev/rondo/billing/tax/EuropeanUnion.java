package dev.rondo.billing.tax;

import java.math.BigDecimal;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The member states, with their standard rates of VAT as of December 2026. */
public final class EuropeanUnion {
    private static final String RATES =
            "AT=20 BE=21 BG=20 CY=19 CZ=21 DE=19 DK=25 EE=24 ES=21 FI=25.5 FR=20 GR=24 HR=25 HU=27"
                    + " IE=23 IT=22 LT=21 LU=17 LV=21 MT=18 NL=21 PL=23 PT=23 RO=21 SE=25 SI=22 SK=23";

    /** Percentages, by country. */
    public static final Map<String, BigDecimal> STANDARD_RATES = Stream.of(RATES.split(" "))
            .collect(Collectors.toUnmodifiableMap(it -> it.substring(0, 2), it -> new BigDecimal(it.substring(3))));

    private EuropeanUnion() {}

    public static boolean has(@Nullable String country) {
        return country != null && STANDARD_RATES.containsKey(country);
    }
}
