package dev.rondo.api.parties;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.billing.invoicing.Address;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "ATU13585627",
                "BE0428759497",
                "BG175074752",
                "CY10259033P",
                "CZ25123891",
                "DE136695976",
                "DK13585628",
                "EE100594102",
                "EL094259216",
                "ESB64717838",
                "ES54362315K",
                "ESX5253868R",
                "ESM1234567L",
                "FI20774740",
                "FR23334175221",
                "HR33392005961",
                "HU12892312",
                "IE6433435F",
                "IE6433435OA",
                "IE8D79739I",
                "IT00743110157",
                "LT119511515",
                "LT100001919017",
                "LT100004801610",
                "LU15027442",
                "LV40003521600",
                "MT11679112",
                "NL004495445B01",
                "NL002455799B11",
                "PL8567346215",
                "PT501964843",
                "RO18547290",
                "SE123456789701",
                "SI50223054",
                "SK2022749619",
                "GB980780684",
                "XI980780684"
            })
    void aVatIdIsTakenAsPeopleWriteItAndNotWithAWrongDigit(String id) {
        String country = id.substring(0, 2).replace("EL", "GR");
        assertThat(VatIds.normalized(id.substring(0, 5).toLowerCase(Locale.ROOT) + " ." + id.substring(5), null))
                .isEqualTo(id);
        assertThat(VatIds.normalized(id.substring(2), country)).isEqualTo(id);
        String mistyped = id.substring(0, 6) + (id.charAt(6) - '0' + 1) % 10 + id.substring(7);
        assertThatThrownBy(() -> VatIds.normalized(mistyped, country)).hasMessageContaining("check digits");
        assertThatThrownBy(() -> VatIds.normalized(id.substring(0, 2) + "1", country))
                .hasMessageContaining("in the form of " + id.substring(0, 2));
    }

    @Test
    void otherCountriesIdsAreFreeText() {
        assertThat(VatIds.normalized("12-3456789", "US")).isEqualTo("12-3456789");
        assertThat(VatIds.normalized("DELA800101ab1", "MX")).isEqualTo("DELA800101ab1");
        assertThat(VatIds.normalized("CHE-107.787.577 MWST", null)).isEqualTo("CHE-107.787.577 MWST");
        assertThat(VatIds.normalized("gr 094259216", "US")).isEqualTo("EL094259216");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"0007:1234567897", "0088:4006381333931", "0151:51824753556", "0192:988077917", "0208:0428759497"
            })
    void aPeppolIdHasTheCheckDigitsOfItsScheme(String id) {
        assertThat(Formats.peppolId("iso6523-actorid-upis::" + id)).isEqualTo(id);
        assertThatThrownBy(() -> Formats.peppolId(id.substring(0, id.length() - 1) + "0"))
                .hasMessageContaining("typing error");
    }

    @Test
    void anAddressIsInItsCountrysOrder() {
        assertThat(AddressView.lines(new Address("1 Main St", null, "94105", "San Francisco", "CA", "US")))
                .containsExactly("1 Main St", "San Francisco, CA 94105", "United States");
        assertThat(AddressView.lines(new Address("1 High St", "Soho", "W1D 3QF", "London", null, "GB")))
                .containsExactly("1 High St", "Soho", "London", "W1D 3QF", "United Kingdom");
        assertThat(AddressView.lines(new Address(null, null, "10115", "Berlin", null, null)))
                .containsExactly("10115 Berlin");
    }
}
