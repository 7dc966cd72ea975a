package dev.rondo.api.parties;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.rondo.billing.invoicing.Address;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Merges the texts of one message of a request with those that are stored, and gathers what is wrong with them. */
public final class DetailsReader {
    private final Message given;
    private final String prefix;
    private final Changes changes;
    private final boolean cleared;
    private final List<FieldError> errors;

    public DetailsReader(Message request, Changes changes) {
        this(request, "", changes, false, new ArrayList<>());
    }

    private DetailsReader(Message given, String prefix, Changes changes, boolean cleared, List<FieldError> errors) {
        this.given = given;
        this.prefix = prefix;
        this.changes = changes;
        this.cleared = cleared;
        this.errors = errors;
    }

    /** The paths that clear a message and each of its fields, for {@link Changes}. */
    public static Stream<String> paths(String path, Descriptors.Descriptor type) {
        return Stream.concat(Stream.of(path), type.getFields().stream().flatMap(field -> {
            String inner = path + '.' + field.getName();
            if (field.isMapField()) {
                return Stream.of(inner, inner + ".*");
            }
            return field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                    ? paths(inner, field.getMessageType())
                    : Stream.of(inner);
        }));
    }

    public DetailsReader within(String name) {
        return new DetailsReader(
                (Message) given.getField(field(name)), prefix + name + '.', changes, clears(name), errors);
    }

    public boolean clears(String name) {
        return cleared || changes.clears(prefix + name);
    }

    public @Nullable String line(String name, @Nullable String current) {
        return text(name, current, Formats::line);
    }

    /**
     * The field's new value. Blank text clears it.
     *
     * @param format gives the text as it is stored, or throws {@link Malformed}
     */
    public @Nullable String text(String name, @Nullable String current, UnaryOperator<String> format) {
        if (!given.hasField(field(name))) {
            return clears(name) ? null : current;
        }
        String text = ((String) given.getField(field(name))).strip();
        return text.isEmpty() ? null : checked(name, text, format);
    }

    /** Null if nothing is left of it. */
    public @Nullable Address address(@Nullable Address current) {
        var none = new Address(null, null, null, null, null, null);
        Address old = requireNonNullElse(current, none);
        DetailsReader in = within("address");
        var address = new Address(
                in.line("line1", old.line1()),
                in.line("line2", old.line2()),
                in.line("postal_code", old.postalCode()),
                in.line("city", old.city()),
                in.line("state", old.state()),
                in.text("country", old.country(), Formats::country));
        return address.equals(none) ? null : address;
    }

    /** The country says what form an id must have, so one that is kept is checked again when the country changes. */
    public @Nullable String taxId(Party old, @Nullable Address address) {
        String country = address == null ? null : address.country();
        String id = line("tax_id", old.taxId());
        return id == null || (id.equals(old.taxId()) && Objects.equals(country, old.country()))
                ? id
                : checked("tax_id", id, text -> VatIds.normalized(text, country));
    }

    public void reject(String name, String message) {
        errors.add(new FieldError(prefix + name, "invalid_value", message));
    }

    /** Refuses the request if anything was wrong, here or within. */
    public void finish() {
        if (!errors.isEmpty()) {
            throw ApiException.invalid(errors);
        }
    }

    private @Nullable String checked(String name, String text, UnaryOperator<String> format) {
        try {
            return format.apply(text);
        } catch (Malformed e) {
            reject(name, String.valueOf(e.getMessage()));
            return null;
        }
    }

    private FieldDescriptor field(String name) {
        return given.getDescriptorForType().findFieldByName(name);
    }
}
