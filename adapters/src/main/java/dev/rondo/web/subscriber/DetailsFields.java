package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import dev.rondo.v1.Component;
import dev.rondo.v1.SubscriberDetails;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Part;
import dev.rondo.web.kit.view.Part.Group;
import java.text.Collator;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A subscriber's details and seats, in forms and on pages. */
final class DetailsFields {
    private DetailsFields() {}

    static Part[] of(Guest guest) {
        Locale locale = guest.voice.language().locale();
        Stream<Option> countries = Stream.of(Locale.getISOCountries())
                .map(code -> new Option(code, country(guest, code)))
                .sorted(Comparator.comparing(Option::label, Collator.getInstance(locale)));
        return new Part[] {
            text(guest, "first_name", "given-name").needed().half(),
            text(guest, "last_name", "family-name").needed().half(),
            text(guest, "line1", "address-line1").needed(),
            text(guest, "line2", "address-line2"),
            text(guest, "postal_code", "postal-code").half(),
            text(guest, "city", "address-level2").needed().half(),
            SELECT.field("details.country", guest.say("field.country"))
                    .filledAs("country")
                    .needed()
                    .half()
                    .of(Stream.concat(Stream.of(new Option("", "–")), countries).toList()),
            text(guest, "state", "address-level1").half().hint(guest.say("field.state.hint")),
            Group.of(
                            guest.say("field.business"),
                            "",
                            text(guest, "company", "organization").half(),
                            text(guest, "tax_id", "off").half())
                    .fold()
        };
    }

    /** Adds an input for each of the seats, unless the form has it already. */
    static void seats(Guest guest, Form form, List<Component> components, Map<String, Long> now, String currency) {
        for (Component seat : Bills.ofType(components, Component.Type.TYPE_SEAT)) {
            String name = "quantities[" + seat.getCode() + "]";
            form.preset(name, Long.toString(Math.max(1, now.getOrDefault(seat.getCode(), 1L))))
                    .add(NUMBER.field(name, Bills.name(seat)).needed().half().hint(Bills.rate(guest, seat, currency)));
        }
    }

    static Facts facts(Guest guest, String email, SubscriberDetails details) {
        String address = Stream.of(
                        details.getCompany(),
                        details.getFirstName() + " " + details.getLastName(),
                        details.getLine1(),
                        details.getLine2(),
                        details.getPostalCode() + " " + details.getCity(),
                        details.getState(),
                        details.getCountry().isEmpty() ? "" : country(guest, details.getCountry()))
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .collect(Collectors.joining("\n"));
        return new Facts()
                .add(guest.say("portal.address"), address)
                .add(guest.say("field.email"), email)
                .add(guest.say("field.tax_id"), details.getTaxId());
    }

    private static Field text(Guest guest, String name, String filledAs) {
        return TEXT.field("details." + name, guest.say("field." + name)).filledAs(filledAs);
    }

    private static String country(Guest guest, String code) {
        return new Locale("", code).getDisplayCountry(guest.voice.language().locale());
    }
}
