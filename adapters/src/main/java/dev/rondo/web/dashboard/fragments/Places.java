package dev.rondo.web.dashboard.fragments;

import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Part.Group;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Stream;

/** Countries and addresses, in forms and on pages. */
public final class Places {
    private Places() {}

    /** A choice among all countries, after one for no country that is called {@code none}. */
    public static Field countryField(String name, String none) {
        Stream<Option> countries = Stream.of(Locale.getISOCountries())
                .map(code -> new Option(code, country(code)))
                .sorted(Comparator.comparing(Option::label, java.text.Collator.getInstance(Locale.US)));
        return SELECT.field(name, "Country")
                .half()
                .of(Stream.concat(Stream.of(new Option("", none)), countries).toList());
    }

    public static Group addressFields(String path, String hint) {
        return Group.of(
                "Address",
                hint,
                TEXT.field(path + ".line1", "Street"),
                TEXT.field(path + ".line2", "Second line"),
                TEXT.field(path + ".postal_code", "Postal code").half(),
                TEXT.field(path + ".city", "City").half(),
                TEXT.field(path + ".state", "State or province").half(),
                countryField(path + ".country", "None"));
    }

    public static String country(String code) {
        return new Locale("", code).getDisplayCountry(Locale.US);
    }

    /** A country, or a state with its country. */
    public static String region(String country, String state) {
        return country(country) + (state.isEmpty() ? "" : " · " + state);
    }
}
